"""Tables as CSV and LaTeX."""

import csv
import io
import re
from itertools import groupby

from ._table import Table

_ASCII = str.maketrans({"−": "-", "Δ": "delta", "±": "half-width"})
_LATEX = str.maketrans(
    {"−": "$-$", "Δ": r"$\Delta$", "λ": r"$\lambda$", "±": r"$\pm$", "%": r"\%", "&": r"\&"}
)


def to_csv(table: Table) -> str:
    """One line per row, in ASCII. The heading above a row becomes its first cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    heading = ["Correlation"] if len(table._cells) < len(table.rows) else []
    writer.writerow([*heading, *(column.replace(" | ", " ") for column in table.columns)])
    for row in table.rows:
        if isinstance(row, str):
            heading = [row]
        else:
            writer.writerow([*heading, *row])
    return text.getvalue().translate(_ASCII)


def to_latex(table: Table) -> str:
    """A ``table`` environment that needs no package."""
    groups, names = zip(*table._headings, strict=True)
    over = [rf"\multicolumn{{{len(list(run))}}}{{c}}{{{group}}}" for group, run in groupby(groups)]
    body = [
        [rf"\multicolumn{{{len(names)}}}{{l}}{{\emph{{{row}}}}}"] if isinstance(row, str) else row
        for row in table.rows
    ]
    over_line, names_line, *lines = (
        " & ".join(map(_latex, row)) + r" \\" for row in [over, names, *body]
    )
    # LaTeX gives a table its own number.
    caption = re.sub(r"^Table (\d)\.", r"Larsen (2007), Table \1, recomputed.", table.caption)
    return "\n".join(
        [
            r"\begin{table}\centering\footnotesize",
            rf"\caption{{{_latex(caption)}}}",
            rf"\begin{{tabular}}{{{'r' * len(names)}}}\hline",
            over_line,
            names_line + r" \hline",
            *lines,
            r"\hline\end{tabular}",
            "\\end{table}\n",
        ]
    )


def _latex(text: str) -> str:
    return text.translate(_LATEX)
