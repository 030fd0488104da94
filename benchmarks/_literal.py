"""C(Q) by the printed equations, with n-fold convolutions: the yardstick for the core's forms.

It is not a straw man: the arrays are numpy's, the powers of (4) serve every Q, and the levels
come from the core's ``optimize_levels``.
"""

from collections.abc import Sequence

import numpy as np

from jrp_core import Problem, item_review, optimize_levels


def costs(problem: Problem, Qs: Sequence[int]) -> np.ndarray:
    demand, top = problem.demand, max(Qs)
    baskets = np.array(demand.baskets)
    total = np.full(len(Qs), problem.major_cost)
    for k, item in enumerate(problem.items):
        p = np.zeros((baskets.max() + 1, baskets.sum(axis=1).max() + 1))
        np.add.at(p, (baskets[:, k], baskets.sum(axis=1) - baskets[:, k]), demand.probabilities)
        power = np.zeros((top, top))
        power[0, 0] = 1
        powers = power.copy()
        for _ in range(1, top):  # (4)
            following = np.zeros_like(power)
            for u, v in np.argwhere(p):
                following[u:, v:] += p[u, v] * power[: top - u, : top - v]
            power = following
            powers += power
        at_most, gamma = powers.cumsum(axis=1), item_review(problem, k).gap_cost
        customers = np.zeros(len(Qs))
        for n, Q in enumerate(Qs):
            u = np.arange(Q)
            bracket = at_most[u, Q - 1 - u]  # of (14)
            customers[n] = bracket.sum()  # (3)
            pmf = np.convolve(bracket, p.sum(axis=1))  # (6), summed over q
            pmf[0] += 1
            pmf[:Q] -= bracket

            def G(y: np.ndarray, bracket: np.ndarray = bracket, gamma=gamma) -> np.ndarray:  # noqa: ANN001
                below = np.arange(y[0] - len(bracket) + 1, y[-1] + 1)
                values = np.convolve(gamma(below), bracket, "valid")
                return values[y - y[0]]

            total[n] += optimize_levels(G, np.maximum(pmf, 0), item.minor_cost).cost
    return demand.rate * total / customers  # (18)
