"""All items at once, for small problems: the true cost, searches by it, and the optimal policy.

Read in this order: ``_true_cost``, ``_orders`` (the demand in one step), ``_chain`` (its long
run), then the searches ``_search_q`` and ``_can_order``. ``_mdp`` stands alone.
"""

from ._can_order import optimize_can_order
from ._mdp import MdpSolution, optimize_mdp
from ._search_q import optimize_qss
from ._true_cost import true_cost

__all__ = ["MdpSolution", "optimize_can_order", "optimize_mdp", "optimize_qss", "true_cost"]
