"""The imperfect deliveries under which coloring.py and optimisation.py try their networks."""

_CYCLE_NS = 500
_NOISES = ("--delay 0.1", "--delay 1", "--loss 0.01", "--loss 0.1", "--loss 0.3")


def _on_every_edge(latency_cycles: float) -> list[str]:
    """With a tile for each vertex, every event crosses the two links of a bus."""
    return ["--fabric", "bus", "--tile-size", "1", "--placement", "linear", "--cycle-ns", str(_CYCLE_NS),
            "--fabric-param", f"link.latency_ns={latency_cycles * _CYCLE_NS / 2:g}"]


def deliveries(*latencies_cycles: float) -> dict[str, list[str]]:
    """By the name of a table's row: its options."""
    return {**{f"Latency {cycles:g}": _on_every_edge(cycles) for cycles in latencies_cycles},
            **{f"`{options}`": options.split() for options in _NOISES}}
