"""What ``make_plan`` returns. Time is in days, and every cost is per day."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from .._files import replace_files
from ..model import Evaluation, Problem, PsS, QsS, Replay, Solution, Uncoordinated
from ._history import History
from ._style import YEAR

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PlannedPolicy = QsS | PsS | Uncoordinated

FILES = ("plan.csv", "plan.json", "report.html")


@dataclass(frozen=True)
class Period:
    """A run of calendar days, both ends included, and the orders for the family in it."""

    first_date: date
    last_date: date
    days: int
    orders: int


@dataclass(frozen=True)
class Outcome:
    """One kind of policy at its best: what the model predicts, and what the replay realised."""

    solution: Solution[PlannedPolicy]  #: The policy, its model cost and how it was found.
    predicted: Evaluation = field(repr=False)  #: The model cost in parts, item by item.
    #: The model cost where that is exact. Otherwise its major cost is replaced by a simulated one.
    true_cost: float
    half_width: float  #: Of the 95% interval for ``true_cost``; 0 where that is exact.
    fill_rate: float  #: Predicted, over all units of the family.
    order_rate: float  #: Orders to the supplier per day.
    replay: Replay = field(repr=False)  #: The actual orders, starting with S on hand.
    replay_fill_rate: float
    #: Holds the middle 95% of the costs of simulated histories with the replay's length and start.
    replay_range: tuple[float, float]


@dataclass(frozen=True, repr=False)
class Plan:
    """The three policies for a family and which to follow. ``print`` gives it in words."""

    items: tuple[str, ...]  #: The codes of the items planned, in the order of s and S.
    recommended: str  #: "qss", "pss" or "uncoordinated".
    outcomes: Mapping[str, Outcome]  #: Under the same three keys.
    warnings: tuple[str, ...]
    problem: Problem  #: The model fitted to the orders.
    fitted: Period
    replayed: Period  #: The same as ``fitted``, unless ``replay_from`` was given.
    unsold_items: tuple[str, ...]  #: In the item table, but with no sales and so not planned.
    lines_read: int
    left_out: Mapping[str, int]  #: The number of lines not used, by reason.
    _history: History = field(compare=False)
    _inputs: tuple[Path, ...] = field(compare=False)

    @property
    def policies(self) -> dict[str, PlannedPolicy]:
        """The best policy found of each kind."""
        return {kind: outcome.solution.policy for kind, outcome in self.outcomes.items()}

    @property
    def policy(self) -> PlannedPolicy:
        """The policy recommended."""
        return self.policies[self.recommended]

    @property
    def saving_per_year(self) -> float:
        """The true cost that the recommended policy saves in 365 days against no coordination."""
        alone, chosen = self.outcomes["uncoordinated"], self.outcomes[self.recommended]
        return YEAR * (alone.true_cost - chosen.true_cost)

    def to_json(self) -> str:
        """The text of plan.json."""
        from ._formats import to_json

        return to_json(self)

    def figure(self, name: str) -> Figure:
        """One of the report's figures: "cost", "correlation" or "stock"."""
        from ._figures import draw

        return draw(self, name)

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write plan.csv, plan.json and report.html, each whole or not at all."""
        from ._formats import to_csv
        from ._report import to_html

        target = check_folder(folder, self._inputs)
        texts = to_csv(self), self.to_json(), to_html(self)
        return replace_files(target, dict(zip(FILES, texts, strict=True)))

    def __str__(self) -> str:
        from ._words import to_text

        return to_text(self)

    def __repr__(self) -> str:
        return f"Plan(<{len(self.items)} items>, recommended={self.recommended!r})"


def check_folder(folder: str | os.PathLike[str], inputs: tuple[Path, ...]) -> Path:
    """Refuse to put a plan where it cannot go, or on top of the files that it was made from."""
    path = Path(os.path.expanduser(folder))
    for place in (path, *path.parents):
        if os.path.isfile(place):
            raise ValueError(f"cannot write to {path}: {place} is a file, and a folder is needed")
    for target in (path / name for name in FILES):
        if os.path.exists(target) and any(os.path.exists(i) and target.samefile(i) for i in inputs):
            raise ValueError(f"cannot write {target}: it is an input; choose another folder")
    return path
