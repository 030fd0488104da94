"""The ``jrp`` command: arguments and printing."""

import io
import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer
from rich import progress as bars
from rich.console import Console

from . import paper, planning
from ._files import replace_files
from .model import Progress
from .paper._export import to_csv, to_latex
from .planning._results import check_folder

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


_CHOICE, _READING = "Which orders to use", "How to read the files"


def _option(panel: str, metavar: str, text: str) -> object:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


@_app.command("plan")
def _plan(
    orders: Annotated[
        Path,
        typer.Argument(
            metavar="ORDERS", help="CSV or xlsx, a row per order line: order, date, item, quantity."
        ),
    ],
    items: Annotated[
        Path,
        typer.Argument(
            metavar="ITEMS",
            help="CSV or xlsx, a row per item: item, holding_cost, backorder_cost, "
            "stockout_penalty, minor_cost, lead_time (days).",
        ),
    ],
    major_cost: Annotated[
        float, typer.Option(metavar="COST", help="The fixed cost of one order to the supplier.")
    ],
    costs_per: Annotated[
        str,
        typer.Option(metavar="UNIT", help="Holding and backorder costs are per day, week or year."),
    ] = "day",
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write plan.csv, plan.json and report.html here."),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print only JSON, as in plan.json.")
    ] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="For the simulations.")] = 0,
    start: Annotated[str | None, _option(_CHOICE, "DATE", "The first day, as 2025-01-31.")] = None,
    end: Annotated[str | None, _option(_CHOICE, "DATE", "The last day.")] = None,
    exclude: Annotated[
        list[str] | None, _option(_CHOICE, "ORDER", "Leave this order out. May be repeated.")
    ] = None,
    replay_from: Annotated[
        str | None,
        _option(_CHOICE, "DATE", "Fit on the days before this one, and replay the rest."),
    ] = None,
    order_column: Annotated[str | None, _option(_READING, "NAME", "Holds the order id.")] = None,
    date_column: Annotated[str | None, _option(_READING, "NAME", "Holds the date.")] = None,
    item_column: Annotated[str | None, _option(_READING, "NAME", "Holds the item code.")] = None,
    quantity_column: Annotated[str | None, _option(_READING, "NAME", "Holds the units.")] = None,
    date_format: Annotated[
        str | None, _option(_READING, "FORMAT", "dmy, mdy, ymd, or a pattern such as %d.%m.%Y.")
    ] = None,
    decimal: Annotated[
        str | None, _option(_READING, "MARK", "The decimal mark: point or comma.")
    ] = None,
    encoding: Annotated[
        str | None, _option(_READING, "NAME", "Of files that are not Unicode, such as cp1251.")
    ] = None,
    sheet: Annotated[str | None, _option(_READING, "NAME", "The sheet with the orders.")] = None,
    items_sheet: Annotated[
        str | None, _option(_READING, "NAME", "The sheet with the items.")
    ] = None,
) -> None:
    """Plan the replenishment of one supplier's items from your order history.

    To try it on synthetic files, run: jrp example demo
    """
    if out is not None:
        check_folder(out, (orders, items))  # before the long work
    with _progress_bar() as progress:
        plan = planning.make_plan(
            orders,
            items,
            major_cost,
            seed=seed,
            progress=progress,
            start=start,
            end=end,
            exclude=exclude,
            replay_from=replay_from,
            costs_per=costs_per,
            order_column=order_column,
            date_column=date_column,
            item_column=item_column,
            quantity_column=quantity_column,
            date_format=date_format,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
            items_sheet=items_sheet,
        )
        if out is not None:
            progress("Writing the report", 0, 1)
            plan.save(out)
    print(plan.to_json() if as_json else f"{plan}\n", end="", flush=True)
    if out is not None and not as_json:
        print(f"\nWrote plan.csv, plan.json and report.html to {out}", file=sys.stderr)


@_app.command("example")
def _example(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write the two files.")],
) -> None:
    """Write a synthetic order history and item table on which to try jrp plan."""
    orders, items = (f'"{p}"' if " " in str(p) else p for p in planning.write_example(folder))
    print("Wrote a synthetic order history and its item table. Now try:\n")
    print(f"jrp plan {orders} {items} --major-cost 80")


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """On standard error, in a terminal only, and gone when the work ends."""
    with bars.Progress(
        bars.BarColumn(24),
        bars.TextColumn("{task.description}"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    ) as bar:
        task = bar.add_task("Starting")
        yield lambda stage, done, total: bar.update(
            task, description=stage, completed=done, total=total
        )


def main() -> None:
    """Run the command. A user's mistake gets one message and exit status 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy code page has no Δ
    try:
        _app(prog_name="jrp")
    except ValueError as error:
        print(f"jrp: {error}", file=sys.stderr)
        sys.exit(2)
