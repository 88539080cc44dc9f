"""Runs networks of oscillator nodes, and reads their traces and sweeps.

Start with `solve(problem)` or `Simulation(problem)`, and with `Trace(folder)` or `read_sweep(folder)`.
"""

from ._activity import Activity, LinkActivity, activity, link_activity
from ._coherence import Coherence, phase_coherence
from ._comparison import Comparison, compare
from ._constraints import Constraints, constraints_of
from ._errors import NotRecordedError, TraceError, UserError
from ._explanation import Chain, Explanation, explain
from ._fabric import Bottleneck, DropSite, IntervalLoads, Latencies, Links, Stations, Tiers
from ._phases import Phases, oscillator_phases
from ._plugins import load_rules
from ._problem import Cnf, Graph, Quadratic, Qubo, TableNetwork, Tsp
from ._rates import changes_per_cycle, events_per_cycle
from ._simulation import Simulation, resume
from ._solve import read, solve, systems
from ._sweep import Sweep, read_sweep
from ._tables import CostCurve, Events, Packets, ValueChanges
from ._tours import Tours, iter_tours, tours
from ._trace import Trace
from ._traffic import tile_connections, tile_traffic
from ._violations import Violations, violations

__all__ = [
    "Activity",
    "Bottleneck",
    "Chain",
    "Cnf",
    "Coherence",
    "Comparison",
    "Constraints",
    "CostCurve",
    "DropSite",
    "Events",
    "Explanation",
    "Graph",
    "IntervalLoads",
    "Latencies",
    "LinkActivity",
    "Links",
    "NotRecordedError",
    "Packets",
    "Phases",
    "Quadratic",
    "Qubo",
    "Simulation",
    "Stations",
    "Sweep",
    "TableNetwork",
    "Tiers",
    "Tours",
    "Trace",
    "TraceError",
    "Tsp",
    "UserError",
    "ValueChanges",
    "Violations",
    "activity",
    "changes_per_cycle",
    "compare",
    "constraints_of",
    "events_per_cycle",
    "explain",
    "iter_tours",
    "link_activity",
    "load_rules",
    "oscillator_phases",
    "phase_coherence",
    "read",
    "read_sweep",
    "resume",
    "solve",
    "systems",
    "tile_connections",
    "tile_traffic",
    "tours",
    "violations",
]
