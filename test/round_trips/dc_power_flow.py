"""A DC power flow in SciPy, which shares nothing with the library. Powers are in MW."""

import gzip
import re
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import splu


class Case:
    """The unknowns are the angles, and the flows of the branches that have no reactance."""

    def __init__(self, path: str) -> None:
        with gzip.open(path, "rt") if path.endswith(".gz") else open(path) as file:
            self.text = file.read()
        self.bus, self.gen, branch = (self.table(name) for name in ["bus", "gen", "branch"])
        self.branch = branch[branch[:, 10] > 0]
        self.base = float(re.findall(r"baseMVA = (.*);", self.text)[0])
        self.place = pd.Series(range(len(self.bus)), self.bus[:, 0].astype(int))
        self.ends = [self.place[self.branch[:, k].astype(int)].values for k in (0, 1)]
        self.injections = -self.bus[:, 2] - self.bus[:, 4]
        np.add.at(self.injections, self.place[self.gen[:, 0].astype(int)].values,
                  self.gen[:, 1] * (self.gen[:, 7] > 0))

    def table(self, name: str) -> Any:
        rows = re.findall(rf"mpc\.{name} = \[(.*?)\]", self.text, re.S)[0]
        return np.loadtxt(rows.replace(";", "").split("\n"), comments="%", ndmin=2)

    def reactances(self) -> Any:
        return self.branch[:, 3] * np.where(self.branch[:, 8] == 0, 1, self.branch[:, 8])

    def references(self) -> Any:
        """Buses of type 3 with a generator in service, or else the first such bus of type 2."""
        generates = np.isin(self.bus[:, 0], self.gen[self.gen[:, 7] > 0, 0])
        is_fixed = generates & (self.bus[:, 1] == 3)
        if not is_fixed.any():
            is_fixed[np.argmax(generates & (self.bus[:, 1] == 2))] = True
        return is_fixed

    def solve(self, hours: Any = None) -> tuple[Any, Any]:
        """The angles and the flows, with a column for each hour if there are any."""
        identity = sparse.identity(len(self.bus), format="csr")
        drop = identity[self.ends[0]] - identity[self.ends[1]]
        is_fixed = self.references()
        is_short = self.reactances() == 0
        weights = 1 / np.where(is_short, np.inf, self.reactances())[:, None]
        shifts = np.radians(self.branch[:, [9]])
        free = sparse.diags(1.0 * ~is_fixed)
        matrix = sparse.bmat(
            [[sparse.diags(1.0 * is_fixed) + free @ drop.T @ drop.multiply(weights),
              free @ drop[is_short].T], [drop[is_short], None]], format="csc")
        loads = (self.injections[:, None] if hours is None else hours) / self.base
        both = splu(matrix).solve(np.vstack([
            np.where(is_fixed[:, None], np.radians(self.bus[:, [8]]),
                     loads + drop.T @ (weights * shifts)),
            np.zeros((is_short.sum(), loads.shape[1]))]))
        angles = both[:len(self.bus)]
        flows = weights * (drop @ angles - shifts)
        flows[is_short] = both[len(self.bus):]
        hour = 0 if hours is None else slice(None)
        return angles[:, hour], self.base * flows[:, hour]

    def by_bus(self, path: str) -> Any:
        """A table with a row for each bus, in this case's order."""
        return pd.read_csv(path, index_col=0).loc[self.place.index].values

    def interface_flows(self, zones: Any, hours: Any) -> Any:
        return by_interface(zones[self.ends[0]], zones[self.ends[1]], self.solve(hours)[1])


def by_interface(source: Any, target: Any, flows: Any) -> Any:
    """A row for each pair of zones, with the flows from the lower one to the higher."""
    crosses = source != target
    pairs = [np.minimum(source, target)[crosses], np.maximum(source, target)[crosses]]
    return pd.DataFrame((flows * np.sign(target - source)[:, None])[crosses]).groupby(pairs).sum()


def totals(zones: Any, hours: Any) -> Any:
    return pd.DataFrame(hours).groupby(zones).sum().values


def interface_misses(large: Case, small: Case, zones: Any, hours: Any) -> tuple[Any, Any]:
    """The true flows, and what the small case misses them by."""
    true = large.interface_flows(zones, hours)
    reduced = small.interface_flows(np.arange(len(small.bus)), totals(zones, hours))
    return true, reduced.sub(true, fill_value=0)


def angle_error(large: Case, small: Case, zones: Any, hours: Any) -> float:
    """Of the zones' mean angles, over their spread. The 2-norm is weighted by the zones' sizes."""
    sizes = np.bincount(zones)
    true = totals(zones, large.solve(hours)[0]) / sizes[:, None]
    errors = small.solve(totals(zones, hours))[0] - true
    spread = true - sizes @ true / sizes.sum()
    return float(np.sqrt((sizes @ errors ** 2).sum() / (sizes @ spread ** 2).sum()))
