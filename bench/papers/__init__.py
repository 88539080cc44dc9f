"""The published results: a module for each paper, and what they share. Run by bench/reproduce.py."""
