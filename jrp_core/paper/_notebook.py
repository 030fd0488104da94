"""Numbers and figures for the book's prose. The two glue functions need IPython."""

from __future__ import annotations

import base64
import io
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

from ._table import number_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: One colour per kind of policy, in every figure of the book.
COLORS: Mapping[str, str] = MappingProxyType(
    {"qss": "C0", "pss": "C1", "can_order": "C2", "uncoordinated": "0.45", "optimal": "black"}
)


def use_style() -> None:
    """Give matplotlib the book's style."""
    from matplotlib import style

    style.use(Path(__file__).with_name("book.mplstyle"))


def glue(name: str, value: object, spec: str = "") -> None:
    """Store ``value``, formatted by ``spec``, for the role ``{glue:text}`` and for nbval."""
    prefix = "application/papermill.record/"  # MyST-NB's mark for an output that is not shown
    # Quoted, because MyST-NB evaluates the text and would show 32.30 as 32.3.
    _display(name, {prefix + "text/plain": repr(number_text(value, spec, name))}, prefix)


def glue_figure(name: str, figure: Figure) -> None:
    """Show and close ``figure``, and store it for the directive ``{glue:figure}``."""
    from matplotlib import pyplot

    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=150, metadata={"Software": None})
    pyplot.close(figure)
    _display(name, {"image/png": base64.b64encode(png.getvalue()).decode()}, "")


def _display(name: str, data: dict[str, str], prefix: str) -> None:
    # Not myst_nb.glue: importing Sphinx would cost each notebook a second.
    from IPython.display import display

    metadata = {"scrapbook": {"name": name, "mime_prefix": prefix}}
    display(data, raw=True, metadata=metadata)  # type: ignore[no-untyped-call]
