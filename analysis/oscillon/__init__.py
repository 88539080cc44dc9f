"""Reads the traces and sweeps that `oscillon` writes. Start with `Trace(folder)` or `read_sweep(folder)`."""

from ._coherence import Coherence, phase_coherence
from ._errors import NotRecordedError, TraceError
from ._problem import Cnf, Graph, TableNetwork
from ._rates import changes_per_cycle, events_per_cycle
from ._sweep import Sweep, read_sweep
from ._tables import CostCurve, Events, ValueChanges
from ._trace import Trace
from ._traffic import tile_connections, tile_traffic

__all__ = [
    "Cnf",
    "Coherence",
    "CostCurve",
    "Events",
    "Graph",
    "NotRecordedError",
    "Sweep",
    "TableNetwork",
    "Trace",
    "TraceError",
    "ValueChanges",
    "changes_per_cycle",
    "events_per_cycle",
    "phase_coherence",
    "read_sweep",
    "tile_connections",
    "tile_traffic",
]
