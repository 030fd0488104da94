"""The compound correlated Poisson process: customers arrive at random and each buys a basket."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from . import _checks as check
from ._checks import Floats

Lines = tuple[tuple[int, int], ...]


@dataclass(frozen=True, init=False, repr=False)
class Demand:
    """Customers arrive at ``rate`` and buy ``baskets[i]`` with ``probabilities[i]``.

    ``baskets`` has a row of whole numbers for each basket and a column for each item; it may be
    a scipy sparse array. Repeated baskets are merged and sorted. Empty ones are thinned away as
    in Section 2 of the paper, so the stored ``rate`` counts only customers who buy something.

    >>> demand = Demand(2.0, [[0, 0], [1, 0], [1, 2]], [0.5, 0.25, 0.25])
    >>> demand.rate, demand.baskets, demand.probabilities
    (1.0, ((1, 0), (1, 2)), (0.5, 0.5))
    """

    rate: float
    n_items: int
    probabilities: tuple[float, ...]
    _lines: tuple[Lines, ...]  # per basket, its (item, quantity) pairs

    def __init__(self, rate: float, baskets: ArrayLike, probabilities: ArrayLike) -> None:
        rate = check.positive("rate", rate)
        matrix = basket_matrix(baskets)
        chances = check.distribution("probabilities", probabilities).tolist()
        if len(chances) != matrix.shape[0]:
            raise ValueError(
                f"baskets has length {matrix.shape[0]}, but probabilities has length {len(chances)}"
            )
        lines = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
        merged: dict[Lines, list[float]] = defaultdict(list)
        for start, stop, chance in zip(matrix.indptr[:-1], matrix.indptr[1:], chances, strict=True):
            if chance > 0 and stop > start:
                merged[tuple(lines[start:stop])].append(chance)
        if not merged:
            raise ValueError("nobody buys anything: all baskets are empty or have probability 0")
        # The order of the dense rows, without building them.
        kept = sorted(merged, key=lambda basket: [(-k, quantity) for k, quantity in basket])
        shares = [math.fsum(merged[basket]) for basket in kept]
        buying = math.fsum(shares)
        if abs(buying - 1) < 1e-14:  # nothing was thinned: keep the caller's rate to the bit
            buying = 1.0
        object.__setattr__(self, "rate", rate * buying)
        object.__setattr__(self, "n_items", int(matrix.shape[1]))
        object.__setattr__(self, "probabilities", tuple(share / buying for share in shares))
        object.__setattr__(self, "_lines", tuple(kept))

    @classmethod
    def from_table(cls, rate: float, table: ArrayLike) -> Self:
        """Demand from an array with one axis per item, as in Tables 1 to 3.

        ``table[u][v]`` is the probability that a customer takes u of the first item and v of
        the second.
        """
        cells = check.number_array("table", table)
        if cells.ndim == 0:
            raise ValueError(f"table must have one axis per item, got {table!r}")
        baskets = np.argwhere(cells != 0)
        for basket in baskets.tolist():
            check.non_negative(f"the probability table{basket}", float(cells[tuple(basket)]))
        return cls(rate, baskets, check.distribution("table's probabilities", cells[cells != 0]))

    @classmethod
    def independent(cls, rates: ArrayLike) -> Self:
        """Independent Poisson streams, one per item, whose customers take one unit each."""
        checked = [
            check.non_negative(f"rates: the rate of item {k}", rate)
            for k, rate in enumerate(check.entries("rates", rates))
        ]
        total = check.positive("the sum of rates", math.fsum(checked))
        return cls(total, sparse.eye_array(len(checked)), np.array(checked) / total)

    @property
    def baskets(self) -> tuple[tuple[int, ...], ...]:
        """The distinct non-empty baskets, in the order of ``probabilities``."""
        return tuple(map(tuple, self._matrix.toarray().tolist()))

    @property
    def unit_rates(self) -> tuple[float, ...]:
        """Units of each item demanded per unit time."""
        return tuple((self.rate * (self._matrix.T @ np.array(self.probabilities))).tolist())

    def to_sparse(self) -> sparse.csr_array:
        """``baskets`` as a new scipy sparse array."""
        return self._matrix.copy()

    def marginal(self, item: int) -> Floats:
        """The pmf of the quantity of one item (counted from 0) that a customer takes."""
        quantities = self._matrix[:, [check.item_index(item, self.n_items)]].toarray().ravel()
        return np.asarray(np.bincount(quantities, self.probabilities), dtype=np.float64)

    def without_correlation(self) -> Self:
        """Each item's own demand process unchanged, but no two items in one basket (Table 3)."""
        lines = self._matrix.tocoo()
        chances = np.array(self.probabilities)[lines.row]
        apart = sparse.coo_array(
            (lines.data, (np.arange(lines.nnz), lines.col)), shape=(lines.nnz, self.n_items)
        )
        return type(self)(self.rate * chances.sum(), apart, chances / chances.sum())

    @cached_property
    def _matrix(self) -> sparse.csr_array:
        items, quantities = zip(*(line for basket in self._lines for line in basket), strict=True)
        starts = np.cumsum([0, *map(len, self._lines)])
        shape = len(self._lines), self.n_items
        return sparse.csr_array((quantities, items, starts), shape=shape, dtype=np.int64)

    def __repr__(self) -> str:
        count = len(self._lines)
        if count * self.n_items > 60:
            return f"Demand(rate={self.rate!r}, <{count} baskets of {self.n_items} items>)"
        return (
            f"Demand(rate={self.rate!r}, baskets={self.baskets}, "
            f"probabilities={self.probabilities})"
        )


def basket_matrix(baskets: Any) -> sparse.csr_array:  # noqa: ANN401 - dense or sparse, unchecked
    table = baskets if sparse.issparse(baskets) else check.number_array("baskets", baskets)
    if table.ndim != 2 or 0 in table.shape:
        raise ValueError(
            f"baskets needs a row per basket and a column per item, got shape {table.shape}"
        )
    lines = sparse.coo_array(table, dtype=np.float64)
    values = lines.data
    valid = (values >= 0) & (values < check.LARGEST_WHOLE) & (values == np.floor(values))
    if not valid.all():
        at = int(np.argmin(valid))
        name = f"baskets[{lines.row[at]}]: the quantity of item {lines.col[at]}"
        check.non_negative(name, float(values[at]))
        check.whole(name, float(values[at]))
    matrix = sparse.csr_array(lines, dtype=np.int64)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix
