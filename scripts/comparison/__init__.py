"""The parts of compare_with_release.py."""
