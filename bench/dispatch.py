"""Reduced cases in a DC optimal power flow on SciPy's HiGHS, and transfer factors beside SciPy's.

Usage: dispatch.py PROGRAM DATA_FOLDER
"""

import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any, Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

import hypercircle as hc
from dc_opf import Market, judge, other_hour, prices_of, with_summed_ratings
from dc_power_flow import Case, totals


def seconds(action: Callable[[], Any], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def rows(program: str, path: Path, given: Path | None, folder: Path) -> None:
    subprocess.run([program, "reduce", str(path), "--max-aggregates", "100",
                    *(["--dispatch", str(given)] if given else []), "-o", str(folder / "small.m"),
                    "--zones", str(folder / "zones.csv")], check=True, capture_output=True)
    case, small = Case(str(path)), Case(str(folder / "small.m"))
    large, zones = Market(case), case.by_bus(str(folder / "zones.csv"))[:, 0]
    draw = np.random.default_rng(7)
    hours = ([other_hour(case, draw) for _ in range(30)] if given else
             [(prices_of(case), scale * case.bus[:, 2]) for scale in (1, 0.95)])
    solved = [(*hour, best) for hour in hours if (best := large.clear(*hour))]
    full = seconds(lambda: [large.clear(prices, demands) for prices, demands, _ in solved])
    cells = []
    for market in Market(small), Market(with_summed_ratings(case, small, zones)):
        outcomes = np.array([judge(large, market, zones, *hour) for hour in solved])
        zonal = [(np.resize(prices, len(small.gen)), totals(zones, demands)[:, 0])
                 for prices, demands, _ in solved]
        speed = full / seconds(lambda: [market.clear(*hour) for hour in zonal])
        cost, loading = 100 * outcomes.max(axis=0)
        cells.append(f"{cost:.2g}%; {loading:.1f}%; {speed:.1f}" if cost < np.inf else "infeasible")
    print(f"| {path.name.split('.')[0].removeprefix('pglib_opf_case')} | {'yes' if given else 'no'}"
          f" | {len(small.table('A'))} | " + " | ".join(cells) + " |", flush=True)


def factors(path: Path) -> None:
    case, grid = Case(str(path)), hc.read(path)
    identity = sparse.identity(len(case.bus), format="csr")
    drop = (identity[case.ends[0]] - identity[case.ends[1]])[:, ~case.references()]
    carry = sparse.diags(1 / case.reactances()) @ drop

    def by_lu() -> Any:
        factor = splu(sparse.csc_matrix(drop.T @ carry), permc_spec="MMD_AT_PLUS_A")
        return factor.solve(carry.toarray().T).T

    def by_inverse() -> Any:
        factor = splu(sparse.csc_matrix(drop.T @ carry), permc_spec="MMD_AT_PLUS_A")
        return carry @ factor.solve(np.eye(drop.shape[1]))

    assert np.abs(hc.transfer_factors(grid)[:, ~case.references()] - by_lu()).max() < 1e-9
    ratio = min(seconds(by_lu, 5), seconds(by_inverse, 5)) / seconds(
        lambda: hc.transfer_factors(grid), 5)
    print(f"\nAll transfer factors of {path.stem}: {ratio:.1f} times the speed of SciPy's LU")


def main(program: str, data: Path) -> None:
    warnings.simplefilter("ignore", hc.NoteWarning)
    print("| Case | Hours | Monitored lines | With their limits | With summed ratings |\n"
          "|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for size in (1354, 2869):
            rows(program, data / "congested" / f"pglib_opf_case{size}_pegase__api.m.gz",
                 data / "congested" / f"case{size}_api_dispatch.csv.gz", Path(folder))
        for path in sorted([*data.glob("grids/pglib*"), *data.glob("congested/pglib*")]):
            rows(program, path, None, Path(folder))
    factors(data / "grids" / "pglib_opf_case2869_pegase.m")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
