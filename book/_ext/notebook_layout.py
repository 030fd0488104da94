"""Lay notebooks out as chapters: fold solutions away, and show each figure once."""

import json
from itertools import groupby
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx


def markdown_cell(cell_id: str, source: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "id": cell_id, "metadata": {}, "source": source}


def fold_solutions(app: Sphinx, docname: str, source: list[str]) -> None:
    """Put each run of cells tagged ``solution``, prose and code alike, in one fold."""
    if Path(app.env.doc2path(docname)).suffix != ".ipynb":
        return
    notebook = json.loads(source[0])
    runs = groupby(notebook["cells"], lambda cell: "solution" in cell["metadata"].get("tags", ()))
    opening = '<details class="solution"><summary>Solution</summary>'
    cells = []
    for n, (folded, run) in enumerate(runs):
        if folded:
            cells += [markdown_cell(f"open-{n}", opening), *run]
            cells.append(markdown_cell(f"close-{n}", "</details>"))
        else:
            cells += run
    source[0] = json.dumps(notebook | {"cells": cells})


def drop_repeated_figures(app: Sphinx, doctree: nodes.document) -> None:
    """A plot stays under its cell for Jupyter; the book needs only the captioned copy."""
    captioned = {
        image["uri"]
        for figure in doctree.findall(nodes.figure)
        for image in figure.findall(nodes.image)
    }
    for output in list(doctree.findall(nodes.container)):
        if "cell_output" in output["classes"]:
            for child in list(output.children):
                if any(image["uri"] in captioned for image in child.findall(nodes.image)):
                    output.remove(child)
            if not output.children:
                output.parent.remove(output)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", fold_solutions)
    app.connect("doctree-read", drop_repeated_figures)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
