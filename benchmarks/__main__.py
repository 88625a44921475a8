"""`python -m benchmarks [NAME…]` prints a table of figures, and exits 1 if any misses its target."""

import sys

from benchmarks import forecasts, funding, grid, members, national, outlook, refreshes, sharing, today, xtbml
from benchmarks.measure import Skipped

BENCHMARKS = {
    benchmark.__name__: benchmark
    for module in (refreshes, sharing, today, members, forecasts, funding, national, outlook, grid, xtbml)
    for benchmark in module.BENCHMARKS
}


def main(names: list[str]) -> bool:
    if unknown := set(names) - BENCHMARKS.keys():
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    print("| Measure | Result | Target | |\n|---|---|---|---|")
    met = True
    for name in names or BENCHMARKS:
        try:
            for figure in BENCHMARKS[name]():
                print(figure, flush=True)
                met &= figure.met
        except Skipped as reason:
            print(f"| {name} | skipped: {reason} | | |")
    return met


sys.exit(not main(sys.argv[1:]))
