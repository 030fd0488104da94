"""From an export of order lines and a table of item costs to a plan and a report.

Read in this order: ``_history`` (lines to baskets), ``_make`` (baskets to policies), ``_warnings``.
"""

from ._example import write_example
from ._formats import SavedPlan, load_plan
from ._make import make_plan
from ._results import Outcome, Period, Plan

__all__ = ["Outcome", "Period", "Plan", "SavedPlan", "load_plan", "make_plan", "write_example"]
