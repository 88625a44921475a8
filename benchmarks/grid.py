"""The full grid of notional accounts."""

import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from benchmarks.measure import PENSIONS, Figure, fastest, run, workspace
from benchmarks.plain_python import reserves_path
from pension_warehouse.models.solvency.notional_design import design_key
from pension_warehouse.schemes.notional.kernel import RULES, Design
from pension_warehouse.schemes.notional.scenarios import MOROCCO, scenario
from pension_warehouse.simulation.grid import Grid
from pension_warehouse.simulation.work import Job, local_workers

# With the labour share in use no two scenarios are alike, so all 78,732 runs are really made.
DESIGN = Design(use_labour_share=True)


def _whole_grid(threads: int) -> None:
    with tempfile.TemporaryDirectory() as folder, local_workers(threads) as workers:
        Grid(Job(DESIGN, MOROCCO, design_key(DESIGN, MOROCCO), False), Path(folder)).run(workers, lambda *_: None)


def notional_grid() -> Iterator[Figure]:
    world, designs = scenario("22222211"), list(product(RULES, (True, False)))
    plain = fastest(lambda: [reserves_path(world, rule, discounted) for rule, discounted in designs]) / len(designs)
    one, two = (fastest(lambda threads=threads: _whole_grid(threads)) for threads in (1, 2))
    yield Figure("The grid, per run, against plain Python", plain / (two / (6561 * 12)), "× faster", at_least=300)
    yield Figure("The grid on two cores, against one", one / two, "× faster", at_least=1.7)
    with workspace() as place:
        cost = run(PENSIONS, "simulate", "--home", place.home, "--paths", place.home / "paths")
        yield Figure("`pensions simulate --paths`: memory", cost.gigabytes, " GB", 1)


BENCHMARKS = [notional_grid]
