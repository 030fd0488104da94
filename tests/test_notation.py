"""Each equation of the paper is displayed, transcribed, asserted and listed on the notation page.

A chapter marks the function that transcribes equation (13) as ``def name(...):  # (13)``.
"""

import ast
import json
import re
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
APPENDIX_B = ["B1a", "B1b", "B2", "B3a", "B3b", "B4", "B5", "B6", "B7a", "B7b", "B8"]
NUMBERS = [*map(str, range(1, 20)), *APPENDIX_B]

NUMBER = r"(?P<number>B?\d+[ab]?)"
DISPLAY = re.compile(rf"^\$\$ \(eq-{NUMBER}\)$", re.MULTILINE)
MARK = re.compile(rf"^def (?P<function>\w+)\(.*\):  # \({NUMBER}\)$", re.MULTILINE)
ROW = re.compile(
    rf"^\| {{eq}}`eq-{NUMBER}` \| [^|]+ "
    r"\| {doc}`\.\./notebooks/(?P<chapter>[\w-]+)` \| `(?P<function>\w+)` \|",
    re.MULTILINE,
)
OUT_OF_SIGHT = {"hide-input", "hide-cell", "remove-input", "remove-cell", "solution"}


@cache
def visible_cells(kind):
    """(chapter, source) of every cell of this kind that a reader sees without a click."""
    return [
        (path.stem, "".join(cell["source"]))
        for path in sorted(ROOT.glob("notebooks/*.ipynb"))
        for cell in json.loads(path.read_text("utf-8"))["cells"]
        if cell["cell_type"] == kind and OUT_OF_SIGHT.isdisjoint(cell["metadata"].get("tags", ()))
    ]


def displays():
    return [
        (match["number"], chapter)
        for chapter, source in visible_cells("markdown")
        for match in DISPLAY.finditer(source)
    ]


def transcriptions():
    return [
        (match["number"], chapter, match["function"])
        for chapter, source in visible_cells("code")
        for match in MARK.finditer(source)
    ]


def rows():
    page = (ROOT / "book" / "notation.md").read_text("utf-8")
    return [(row["number"], row["chapter"], row["function"]) for row in ROW.finditer(page)]


def only(entries, number, what):
    found = [entry[1:] for entry in entries if entry[0] == number]
    assert len(found) == 1, f"({number}) needs exactly one {what}, found {found}"
    return found[0]


def asserted_names(source):
    return {
        name.id
        for statement in ast.walk(ast.parse(source))
        if isinstance(statement, ast.Assert)
        for name in ast.walk(statement.test)
        if isinstance(name, ast.Name)
    }


@pytest.mark.parametrize("number", NUMBERS)
def test_equation_is_displayed_and_transcribed_in_one_chapter(number):
    (displayed_in,) = only(displays(), number, "displayed equation")
    transcribed_in, _ = only(transcriptions(), number, "marked function in a visible cell")
    assert displayed_in == transcribed_in


@pytest.mark.parametrize("number", NUMBERS)
def test_transcription_is_asserted_in_its_own_cell(number):
    chapter, function = only(transcriptions(), number, "marked function in a visible cell")
    (source,) = (
        source
        for name, source in visible_cells("code")
        if name == chapter and any(mark["number"] == number for mark in MARK.finditer(source))
    )
    assert function in asserted_names(source)


@pytest.mark.parametrize("number", NUMBERS)
def test_notation_page_names_the_chapter_and_the_function(number):
    listed = only(rows(), number, "row in book/notation.md")
    assert listed == only(transcriptions(), number, "marked function in a visible cell")


def test_no_other_number_is_passed_off_as_the_papers():
    assert {entry[0] for entry in (*displays(), *transcriptions(), *rows())} <= set(NUMBERS)
