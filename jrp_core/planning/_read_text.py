"""Delimited text, whatever its encoding, separator and line ends. The file is streamed."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from ._cells import HEAD_ROWS, Cell, Chooser, Column, Table, find_header, gather, quoted

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MAX_LINE = 1_000_000
# Bytes that are not UTF-8 arrive as surrogates, and are read as Windows-1252 afterwards.
_RAW_BYTE = re.compile("[\udc80-\udcff]")
_WESTERN = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(0x80, 0x100)}
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|\ufffd|[A-Za-z][³¹¿£¥¯¾¼][a-z]")


class _BrokenRow(ValueError):
    """A row whose cells do not line up with the header."""


def read_text(
    path: Path, name: str, choose: Chooser, encoding: str | None, tick: Callable[[int], None]
) -> Table:
    encoding = _encoding_of(path, encoding)
    errors = "surrogateescape" if encoding.startswith("utf-8") else "strict"
    try:
        with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, errors, newline="") as file:
            table = _parse(file, name, choose, lambda: tick(raw.tell()))
    except UnicodeError:
        raise ValueError(
            f"{name} is not valid {encoding} text: save it as UTF-8, "
            "or name its encoding with --encoding"
        ) from None
    return replace(table, columns={k: _decoded(table, c) for k, c in table.columns.items()})


def _encoding_of(path: Path, fallback: str | None) -> str:
    try:
        "".encode(fallback or "utf-8")
    except (LookupError, UnicodeError):
        raise ValueError(
            f"--encoding {quoted(fallback)} is not known: use a name such as cp1250 or shift_jis"
        ) from None
    with path.open("rb") as file:
        start = file.read(4096)
        for mark, encoding in _MARKS:
            if start.startswith(mark):
                return encoding
        for offset, encoding in (1, "utf-16-le"), (0, "utf-16-be"):
            if start[offset::2].count(0) > len(start) / 4 > start[1 - offset :: 2].count(0):
                return encoding
        if fallback:
            blocks = chain([start], iter(lambda: file.read(1 << 20), b""))
            try:
                for _ in codecs.iterdecode(blocks, "utf-8"):
                    pass
            except UnicodeDecodeError:
                return fallback
    return "utf-8"


def _decoded(table: Table, column: Column) -> Column:
    values = list(column.values)
    for code, value in enumerate(map(str, values)):
        if not value.isascii() and _RAW_BYTE.search(value):
            values[code] = text = value.translate(_WESTERN)
            if _NOT_WESTERN.search(text):
                raise table.error(
                    column.first_row(code),
                    f"{quoted(text)} is neither UTF-8 nor Windows-1252 text: save the file as "
                    f"UTF-8, or name its encoding, as in --encoding {_guess(column.values)}",
                )
    return column._replace(values=values)


def _guess(values: Iterable[Cell]) -> str:
    from charset_normalizer import from_bytes

    foreign = islice((text for text in map(str, values) if not text.isascii()), 200)
    pages = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gbk", "cp949"]
    best = from_bytes(
        "\n".join(foreign).encode(errors="surrogateescape"), cp_isolation=pages
    ).best()
    return best.encoding if best else "cp1251"


def _parse(file: io.TextIOBase, name: str, choose: Chooser, tick: Callable[[], None]) -> Table:
    def lines() -> Iterator[str]:
        file.seek(0)
        while line := file.readline(_MAX_LINE):
            if len(line) == _MAX_LINE:
                raise ValueError(f"{name} is not a table: a line has over {_MAX_LINE:,} characters")
            yield line

    def records(source: Iterable[str], separator: str, quotes: bool) -> Iterator[list[str]]:
        return csv.reader(
            source,
            delimiter=separator,
            quoting=csv.QUOTE_MINIMAL if quotes else csv.QUOTE_NONE,
            skipinitialspace=True,
        )

    def candidates() -> Iterator[tuple[tuple[int, str, list[str]], list[str]]]:
        filled = ((at, line) for at, line in enumerate(lines()) if line.strip(",;|\t\r\n "))
        for at, line in list(islice(filled, HEAD_ROWS)):
            # The commonest separator first, so that a message lists the real columns.
            for separator in sorted(",;\t|", key=line.count, reverse=True):
                header = next(records([line[:100_000]], separator, True))
                header = [cell.translate(_WESTERN) for cell in header]
                yield (at, separator, header), header

    (top, separator, header), chosen = find_header(candidates(), choose)

    def read(*, quotes: bool) -> Table:
        body = records(islice(lines(), top + 1, None), separator, quotes)
        rows = _aligned(_unswallowed(body, top + 2, name, separator, len(header)), name, header)
        return gather(name, header, chosen, rows, tick, separator)

    if separator != "\t":
        return read(quotes=True)
    # Many exporters write tabs and never quote, so a quotation mark is part of a name.
    try:
        return read(quotes=True)
    except _BrokenRow:
        return read(quotes=False)


def _unswallowed(
    records: Iterator[list[str]], first: int, name: str, separator: str, width: int
) -> Iterator[tuple[int, list[str]]]:
    """Number the rows that are not empty, and refuse a stray quote that swallows other cells."""
    number = first - 1
    stray = "a quotation mark opens a cell and is not closed: remove it, or export the file again"
    try:
        for number, row in enumerate(records, first):
            text = "".join(row)
            if not text or text.isspace():
                continue
            if separator in text:
                for cell in row:
                    inside, ends = cell.count(separator), max(cell.count("\n"), cell.count("\r"))
                    took_rows = ends and inside >= ends * (width - 1)
                    took_cells = inside and len(row) < width and (ends or separator == "\t")
                    if took_rows or took_cells:
                        raise _BrokenRow(f"{name}, row {number}: {stray}")
            yield number, row
    except csv.Error:
        raise _BrokenRow(f"{name}, row {number + 1}: {stray}") from None


def _aligned(
    rows: Iterator[tuple[int, list[str]]], name: str, header: list[str]
) -> Iterator[tuple[int, list[str]]]:
    """Pad short rows. A long one has shifted cells, unless every row ends in a separator."""
    width = len(header)
    head = list(islice(rows, 100))
    usual = Counter(len(row) for _, row in head).most_common(1)[0][0] if head else width
    for number, row in chain(head, rows):
        if len(row) < width:
            row += [""] * (width - len(row))
        elif len(row) > width and (len(row) != usual or "".join(row[width:]).strip()):
            raise _BrokenRow(
                f"{name}, row {number}: it has {len(row)} cells but the header has {width}: "
                "put quotation marks round any name or number that contains the separator"
            )
        yield number, row
