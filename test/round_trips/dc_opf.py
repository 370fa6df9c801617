"""A DC optimal power flow on SciPy's HiGHS, which shares nothing with the library."""

import copy
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from dc_power_flow import Case, by_interface, totals


class Dispatch(NamedTuple):
    cost: float
    #: Of each generator, in MW.
    outputs: Any


def prices_of(case: Case) -> Any:
    """For each MW. A quadratic cost counts by its slope halfway between the generator's limits."""
    costs = case.table("gencost")[:len(case.gen)]
    assert (costs[:, 0] == 2).all() and (costs[:, 3] == 3).all()
    return costs[:, 5] + costs[:, 4] * (case.gen[:, 8] + case.gen[:, 9])


def limits_of(case: Case) -> Any:
    """Each branch's least and largest flow in MW, by its rating and the limits on its angle."""
    rating = np.where(case.branch[:, 5] > 0, case.branch[:, 5], np.inf)
    angles = case.branch[:, 11:13]
    is_limited = angles.any(axis=1) & (np.abs(angles) < 360).all(axis=1) & (case.reactances() != 0)
    by_angle = np.sort(case.base * np.radians(angles - case.branch[:, [9]])
                       / np.where(is_limited, case.reactances(), 1)[:, None])
    by_angle[~is_limited] = -np.inf, np.inf
    return np.column_stack([np.maximum(-rating, by_angle[:, 0]),
                            np.minimum(rating, by_angle[:, 1])])


class Market:
    """The unknowns are the angles, the outputs and the flows. Tables are read only once."""

    def __init__(self, case: Case) -> None:
        self.case = case
        identity = sparse.identity(len(case.bus), format="csr")
        drop = identity[case.ends[0]] - identity[case.ends[1]]
        self.at_buses = identity[case.place[case.gen[:, 0].astype(int)].values].T
        self.scales = sparse.diags(1 / np.maximum(np.abs(case.reactances()), 1))
        self.equations = sparse.bmat(
            [[None, self.at_buses, -drop.T],
             [self.scales @ drop, None, -self.scales @ sparse.diags(case.reactances())]], "csr")
        angles = np.where(case.references()[:, None], np.radians(case.bus[:, [8]]),
                          [[-np.inf, np.inf]])
        outputs = case.gen[:, [9, 8]] * (case.gen[:, [7]] > 0)
        self.bounds = np.vstack([angles, outputs / case.base, limits_of(case) / case.base])
        self.rows, self.most = None, None
        if "mpc.A =" in case.text:
            own = sparse.csr_matrix(case.table("A"))
            own.resize(own.shape[0], len(self.bounds))
            most = np.concatenate([case.table("u")[:, 0], -case.table("l")[:, 0]])
            self.rows, self.most = sparse.vstack([own, -own], "csr")[most < np.inf], most[
                most < np.inf]

    def clear(self, prices: Any, demands: Any) -> Dispatch | None:
        """None if no dispatch meets the demands, which are in MW and without the shunts."""
        case = self.case
        outputs = slice(len(case.bus), len(case.bus) + len(case.gen))
        costs = np.zeros(len(self.bounds))
        costs[outputs] = prices
        found = linprog(costs, self.rows, self.most, self.equations,
                        np.concatenate([(demands + case.bus[:, 4]) / case.base,
                                        self.scales @ np.radians(case.branch[:, 9])]),
                        self.bounds)
        if found.status in (2, 4):  # HiGHS may give up on an infeasible one.
            return None
        assert found.success, found.message
        return Dispatch(found.fun * case.base, found.x[outputs] * case.base)

    def worst_loading(self, outputs: Any, demands: Any) -> float:
        """The largest flow over its limit, when these outputs are run on this case."""
        injections = self.at_buses @ outputs - demands - self.case.bus[:, 4]
        flows = self.case.solve(injections[:, None])[1]
        return float((flows / limits_of(self.case)).max())


class Outcome(NamedTuple):
    #: Relative to the large case's.
    cost_error: float
    worst_loading: float


def judge(large: Market, small: Market, zones: Any, prices: Any, demands: Any,
          best: Dispatch) -> Outcome:
    """Dispatches the small case, and runs that on the large one, whose own dispatch is `best`."""
    found = small.clear(np.resize(prices, len(small.case.gen)), totals(zones, demands)[:, 0])
    if found is None:
        return Outcome(np.inf, np.inf)
    return Outcome(abs(found.cost / best.cost - 1),
                   large.worst_loading(found.outputs[:len(prices)], demands))


def other_hour(case: Case, draw: Any) -> tuple[Any, Any]:
    """Prices within 20% of the case's. Demands are 90 to 100% of its own, and vary by 3% more."""
    return (prices_of(case) * draw.uniform(0.8, 1.2, len(case.gen)),
            case.bus[:, 2] * draw.uniform(0.9, 1) * draw.normal(1, 0.03, len(case.bus)))


def with_summed_ratings(large: Case, small: Case, zones: Any) -> Case:
    """In place of the constraints, each branch has the sum of its lines' ratings."""
    ratings = np.where(large.branch[:, [5]] > 0, large.branch[:, [5]], np.inf)
    ends = np.sort([zones[end] for end in large.ends], axis=0)
    rated = copy.copy(small)
    rated.text, rated.branch = "", small.branch.copy()
    rated.branch[:, 5] = by_interface(ends[0], ends[1], ratings).loc[list(zip(*small.ends)), 0]
    return rated
