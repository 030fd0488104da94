"""The ``jrp`` command: arguments and printing."""

import io
import sys
import textwrap
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from . import paper
from ._files import replace_files
from .paper._export import to_csv, to_latex

__all__ = ["main"]

_app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"jrp {version('jrp-core')}")
        raise typer.Exit


@_app.callback()
def _jrp(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Joint replenishment with correlated demand, after Larsen (2007)."""


@_app.command("tables")
def _tables(
    numbers: Annotated[
        list[int] | None,
        typer.Argument(metavar="[N]...", min=1, max=7, help="Which tables. Default: all seven."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Also write table-N.csv and table-N.tex here."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="For the simulations of Tables 6 and 7.")] = 0,
) -> None:
    """Recompute the paper's tables and print them beside the published figures."""
    files: dict[str, str] = {}
    for number in numbers or range(1, 8):
        table = paper.regenerate(number, seed)
        print(replace(table, caption=textwrap.fill(table.caption, 80)), end="\n\n", flush=True)
        files |= {f"table-{number}.csv": to_csv(table), f"table-{number}.tex": to_latex(table)}
    if out is not None:
        replace_files(out, files)
        print(f"Wrote {len(files)} files to {out}", file=sys.stderr)


def main() -> None:
    """Run the command. A user's mistake gets one message and exit status 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy code page has no Δ
    try:
        _app(prog_name="jrp")
    except ValueError as error:
        print(f"jrp: {error}", file=sys.stderr)
        sys.exit(2)
