"""The paper's algorithm. Given the review rule, each item is a single-item (s, S) problem.

Read in this order: ``_stock`` (an item's cost at each position), ``_reviews`` (its sales within
a review period), ``_levels`` (its best s and S), ``_family`` (the sum over items), ``_search_q``.
"""

from ._evaluate import ItemReview, evaluate, item_review
from ._levels import optimize_levels
from ._rivals import optimize_pss, optimize_uncoordinated
from ._search_q import optimize_qss

__all__ = [
    "ItemReview",
    "evaluate",
    "item_review",
    "optimize_levels",
    "optimize_pss",
    "optimize_qss",
    "optimize_uncoordinated",
]
