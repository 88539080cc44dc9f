"""Reads the traces and sweeps that `oscillon` writes. Start with `Trace(folder)` or `read_sweep(folder)`."""

from ._coherence import Coherence, phase_coherence
from ._errors import NotRecordedError, TraceError
from ._fabric import Latencies, Links
from ._problem import Cnf, Graph, TableNetwork, Tsp
from ._rates import changes_per_cycle, events_per_cycle
from ._sweep import Sweep, read_sweep
from ._tables import CostCurve, Events, Packets, ValueChanges
from ._tours import Tours, iter_tours, tours
from ._trace import Trace
from ._traffic import tile_connections, tile_traffic

__all__ = [
    "Cnf",
    "Coherence",
    "CostCurve",
    "Events",
    "Graph",
    "Latencies",
    "Links",
    "NotRecordedError",
    "Packets",
    "Sweep",
    "TableNetwork",
    "Tours",
    "Trace",
    "TraceError",
    "Tsp",
    "ValueChanges",
    "changes_per_cycle",
    "events_per_cycle",
    "iter_tours",
    "phase_coherence",
    "read_sweep",
    "tile_connections",
    "tile_traffic",
    "tours",
]
