"""All items at once, for small problems: the true cost, searches by it, and the optimal policy."""

from ._true_cost import true_cost

__all__ = ["true_cost"]
