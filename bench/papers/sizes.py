"""The samples and limits of each mode."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sizes:
    # Journal Figures 3 and 4a, and preprint Figure 4. By clause length: the numbers of variables.
    variables: dict[int, tuple[int, ...]]
    formulas: int
    largest_formulas: int
    sat_limit: int
    timed_flips: int
    # Journal Figure 4b.
    unsatisfiable_variables: int
    unsatisfiable_formulas: int
    # Journal Table 1, and Figures 7 and 8.
    coloring_runs: int
    chip_trials: int
    oscillators: int
    # Preprint Figures 3 and 6d.
    histogram_formulas: int
    histogram_seeds: int
    tours: int
    loihi_graphs: int
    relaxation_formulas: int
    relaxation_runs: int
    relaxation_limit: int

    def formulas_at(self, k: int, variables: int) -> int:
        return self.largest_formulas if variables == self.variables[k][-1] else self.formulas


FULL = Sizes(
    variables={3: (50, 100, 200), 4: (15, 30, 60, 120), 5: (15, 30, 60)}, formulas=25, largest_formulas=11,
    sat_limit=10_000, timed_flips=3_000_000, unsatisfiable_variables=100, unsatisfiable_formulas=30,
    coloring_runs=20, chip_trials=200, oscillators=2048, histogram_formulas=100, histogram_seeds=2,
    tours=1_000_000, loihi_graphs=100, relaxation_formulas=12, relaxation_runs=16, relaxation_limit=500_000)
QUICK = Sizes(
    variables={3: (20, 50), 4: (15, 30), 5: (15, 20)}, formulas=5, largest_formulas=5,
    sat_limit=1000, timed_flips=500_000, unsatisfiable_variables=40, unsatisfiable_formulas=10,
    coloring_runs=4, chip_trials=20, oscillators=256, histogram_formulas=20, histogram_seeds=1,
    tours=50_000, loihi_graphs=8, relaxation_formulas=4, relaxation_runs=6, relaxation_limit=20_000)
# For the tests.
TINY = Sizes(
    variables={3: (20,), 4: (15,), 5: (15,)}, formulas=1, largest_formulas=1,
    sat_limit=200, timed_flips=200_000, unsatisfiable_variables=20, unsatisfiable_formulas=1,
    coloring_runs=1, chip_trials=1, oscillators=32, histogram_formulas=1, histogram_seeds=1,
    tours=2000, loihi_graphs=1, relaxation_formulas=2, relaxation_runs=2, relaxation_limit=1000)
