"""A judge for every policy: stock, backlog and orders in transit, followed event by event.

It uses no formula of the decomposition, and pays the major cost only when something is ordered.
A run starts with S on hand and nothing on order. At one instant, deliveries come first, then a
periodic review, then a customer's whole basket, then any order that the basket triggers.
"""

import math
from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

import numba
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse, special

from .model import (
    CanOrder,
    ItemPath,
    ItemPerformance,
    Policy,
    Problem,
    Progress,
    PsS,
    QsS,
    Replay,
    Simulation,
    Uncoordinated,
)
from .model import _checks as check
from .model._checks import Floats, Ints
from .model._demand import basket_matrix
from .model._policies import check_policy
from .model._work import checkpoint, for_each

__all__ = ["replay", "sample_path", "simulate"]

_MAX_CUSTOMERS = 1e11  # about an hour
_MAX_RECORDED_LINES = 5e6
_CHUNK = 32_768  # customers between two chances to hear Ctrl-C
_NOBODY = -1  # in place of a basket: only bring the books up to date

_BY_TOTAL, _PERIODIC, _ALONE, _CAN_ORDER = range(4)
_RULES = {QsS: _BY_TOTAL, PsS: _PERIODIC, Uncoordinated: _ALONE, CanOrder: _CAN_ORDER}

_TALLIES = ("stock_time", "backlog_time", "demanded", "short", "orders")
_SHELF = np.dtype(
    [(name, "i8") for name in ("s", "c", "S", "on_hand", "backlog", "on_order", "sent", "received")]
    + [(name, "f8") for name in ("lead_time", "weight", "clock", *_TALLIES)]
)
_FAMILY = np.dtype(
    [("rule", "i8"), ("logged", "i8"), ("orders", "i8")]
    + [(name, "f8") for name in ("Q", "count", "t", "next_review")]
)
_SHIPMENT = np.dtype([("due", "f8"), ("units", "i8")])
_CHANGE = np.dtype([("item", "i8"), ("time", "f8"), ("net_stock", "i8"), ("position", "i8")])


def simulate(
    problem: Problem,
    policy: Policy,
    horizon: float | None = None,
    replications: int = 20,
    seed: int = 0,
    *,
    warm_up: float | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Estimate a policy's true cost from independent runs, with a 95% Student-t interval.

    Each run discards ``warm_up`` time units and measures the next ``horizon``. By default the
    horizon is 200 order cycles of the slowest item, kept between 50,000 and 2 million customers.
    The warm-up is the longest lead time plus 20 such cycles, or plus the horizon if that is less.
    One ``seed`` gives every policy the same customers, so their ``costs`` can be compared in pairs.
    """
    check_policy(problem, policy)
    rate, cycle = problem.demand.rate, _longest_cycle(problem, policy)
    if horizon is None:
        horizon = min(max(200 * cycle, 5e4 / rate), 2e6 / rate)
    horizon = check.positive("horizon", horizon)
    if warm_up is None:
        warm_up = max(item.lead_time for item in problem.items) + min(20 * cycle, horizon)
    warm_up = check.non_negative("warm_up", warm_up)
    replications = check.whole("replications", replications, minimum=2)
    seed = check.whole("seed", seed, minimum=0)
    customers = rate * (warm_up + horizon)
    if replications * max(customers, 1e4) > _MAX_CUSTOMERS:
        raise ValueError(
            f"{replications:,} replications of {customers:.2g} customers are past the limit of "
            f"{_MAX_CUSTOMERS:.0e} customers: lower horizon, warm_up or replications"
        )
    baskets = problem.demand.to_sparse()

    def replicate(run: int) -> tuple[Replay, Floats]:
        warehouse = _Warehouse(problem, policy, baskets, warm_up, record=False)
        for times, chosen in _customers(problem, warm_up + horizon, seed, run):
            warehouse.serve(times, chosen)
        return warehouse.close(horizon), warehouse.shelves["demanded"].copy()

    found = for_each(
        replicate, range(replications), "Simulating", progress, threaded=customers > _CHUNK
    )
    runs, demanded = zip(*found, strict=True)
    figures = np.array([[astuple(item) for item in run.items] for run in runs])
    _pool_fill_rates(figures, np.array(demanded))
    factor = float(special.stdtrit(replications - 1, 0.975)) / math.sqrt(replications)
    costs = np.array([run.cost for run in runs])
    return Simulation(
        cost=float(costs.mean()),
        half_width=factor * float(costs.std(ddof=1)),
        major_cost=float(np.mean([run.major_cost for run in runs])),
        order_rate=float(np.mean([run.order_rate for run in runs])),
        items=_per_item(figures.mean(axis=0)),
        item_half_widths=_per_item(factor * figures.std(axis=0, ddof=1)),
        costs=tuple(costs.tolist()),
        horizon=horizon,
        warm_up=warm_up,
        seed=seed,
    )


def replay(
    problem: Problem,
    policy: Policy,
    times: ArrayLike,
    baskets: ArrayLike,
    horizon: float,
    *,
    warm_up: float = 0.0,
    record: bool = False,
) -> Replay:
    """Run given customers through a policy: the one at ``times[i]`` takes ``baskets[i]``.

    ``baskets`` may be a scipy sparse array. The run starts at time 0 and ends at ``warm_up +
    horizon``; the figures cover its last ``horizon``. ``record`` keeps each item's path.
    """
    check_policy(problem, policy)
    horizon, warm_up = check.positive("horizon", horizon), check.non_negative("warm_up", warm_up)
    arrivals = check.number_array("times", times)
    nobody = arrivals.shape == (0,) and np.shape(baskets)[:1] == (0,)
    matrix = sparse.csr_array((0, len(problem.items))) if nobody else basket_matrix(baskets)
    if arrivals.ndim != 1 or matrix.shape != (len(arrivals), len(problem.items)):
        raise ValueError(
            f"baskets needs a row per time and a column for each of {len(problem.items)} items, "
            f"but has shape {matrix.shape} where times has shape {arrivals.shape}"
        )
    in_order = (np.diff(arrivals, prepend=0) >= 0) & (arrivals <= warm_up + horizon)
    if not in_order.all():
        at = int(np.argmin(in_order))
        raise ValueError(
            f"times must not decrease and must lie between 0 and {warm_up + horizon:g}, "
            f"but times[{at}] is {arrivals[at]}"
        )
    warehouse = _Warehouse(problem, policy, matrix, warm_up, record=record)
    for start in range(0, len(arrivals), _CHUNK):
        part = arrivals[start : start + _CHUNK]
        warehouse.serve(part, start + np.arange(len(part)))
    return warehouse.close(horizon)


def sample_path(problem: Problem, policy: Policy, horizon: float, seed: int = 0) -> Replay:
    """One random run from time 0, with each item's path recorded."""
    check_policy(problem, policy)
    horizon, seed = check.positive("horizon", horizon), check.whole("seed", seed, minimum=0)
    baskets = problem.demand.to_sparse()
    lines = problem.demand.rate * horizon * (np.diff(baskets.indptr) @ problem.demand.probabilities)
    if lines > _MAX_RECORDED_LINES:
        raise ValueError(
            f"horizon {horizon:g} brings {lines:.2g} order lines, past the limit of "
            f"{_MAX_RECORDED_LINES:,.0f} for a recorded path: shorten it, or use simulate"
        )
    times, chosen = map(np.concatenate, zip(*_customers(problem, horizon, seed, 0), strict=True))
    return replay(problem, policy, times, baskets[chosen], horizon, record=True)


def _longest_cycle(problem: Problem, policy: Policy) -> float:
    """Roughly the time between two orders of the item that is ordered least often."""
    demand = problem.demand
    rates = np.array(demand.unit_rates)
    buyers = demand.rate * ((demand.to_sparse() > 0).T @ np.array(demand.probabilities))
    cycle = float(np.max(np.subtract(policy.S, policy.s) / rates + 1 / buyers))
    if isinstance(policy, QsS):
        return cycle + policy.Q / float(np.sum(rates * (policy.weights or 1)))
    return cycle + (policy.t if isinstance(policy, PsS) else 0)


def _customers(problem: Problem, end: float, seed: int, run: int) -> Iterator[tuple[Floats, Ints]]:
    """Arrival times up to ``end``, and the basket that each customer takes."""
    clock, choice = (np.random.default_rng([seed, run, stream]) for stream in range(2))
    rate, now = problem.demand.rate, 0.0
    cumulative = np.cumsum(problem.demand.probabilities)
    cumulative[-1] = np.inf
    slots = max(256, 4 * len(cumulative))
    guide = np.searchsorted(cumulative, np.arange(slots + 1) / slots, side="right")
    while now <= end:
        count = int(min(_CHUNK, 1.02 * rate * (end - now) + 50))
        times = now + np.cumsum(clock.standard_exponential(count)) / rate
        now, count = float(times[-1]), int(np.searchsorted(times, end, side="right"))
        yield times[:count], _choose(choice.random(count), cumulative, guide)


def _per_item(figures: Floats) -> tuple[ItemPerformance, ...]:
    return tuple(ItemPerformance(*row) for row in figures.tolist())


def _pool_fill_rates(figures: Floats, demanded: Floats) -> None:
    """Weigh each run's fill rate by its demand: a plain mean of ratios is biased for slow items."""
    rates = figures[..., list(ItemPerformance.__dataclass_fields__).index("fill_rate")]
    mean_demand = demanded.mean(axis=0)
    weights = np.divide(demanded, mean_demand, out=np.ones_like(demanded), where=mean_demand > 0)
    pooled = (weights * rates).mean(axis=0)
    rates[:] = pooled + weights * (rates - pooled)


class _Warehouse:
    """The state of one run."""

    def __init__(
        self,
        problem: Problem,
        policy: Policy,
        baskets: sparse.csr_array,
        warm_up: float,
        *,
        record: bool,
    ) -> None:
        self.problem, self.policy, self.warm_up, self.warm = problem, policy, warm_up, False
        self.lines = [a.astype(np.int64) for a in (baskets.indptr, baskets.indices, baskets.data)]
        shelves = self.shelves = np.zeros(len(problem.items), _SHELF)
        shelves["s"], shelves["S"] = policy.s, policy.S
        shelves["c"] = policy.c if isinstance(policy, CanOrder) else policy.s
        shelves["on_hand"] = np.maximum(shelves["S"], 0)
        shelves["backlog"] = np.maximum(-shelves["S"], 0)
        shelves["lead_time"] = [item.lead_time for item in problem.items]
        self.family = np.zeros(1, _FAMILY)
        self.family["rule"] = next(n for kind, n in _RULES.items() if isinstance(policy, kind))
        self.family["t"] = policy.t if isinstance(policy, PsS) else math.inf
        self.family["next_review"] = self.family["t"]
        if isinstance(policy, QsS):
            self.family["Q"], shelves["weight"] = policy.Q, policy.weights or 1
        self.transit = np.zeros((len(shelves), 4), _SHIPMENT)  # a ring of shipments per item
        # An order line causes at most a sale, an order and a delivery.
        self.log = np.zeros(3 * baskets.nnz + 1 if record else 0, _CHANGE)

    def serve(self, times: Floats, chosen: Ints) -> None:
        if not self.warm and len(times) and times[-1] >= self.warm_up:
            early = np.searchsorted(times, self.warm_up)
            self._run(times[:early], chosen[:early])
            self._run(np.array([self.warm_up]), np.array([_NOBODY]))
            self.warm, times, chosen = True, times[early:], chosen[early:]
            self.family["orders"] = 0
            for tally in _TALLIES:
                self.shelves[tally] = 0
        self._run(times, chosen)

    def _run(self, times: Floats, chosen: Ints) -> None:
        while len(times):
            checkpoint()
            shelves = self.shelves
            if np.max(shelves["sent"] - shelves["received"]) == self.transit.shape[1]:
                self.transit = np.tile(self.transit, 2)
            done = _events(times, chosen, *self.lines, self.family, shelves, self.transit, self.log)
            times, chosen = times[done:], chosen[done:]

    def close(self, horizon: float) -> Replay:
        self.serve(np.array([self.warm_up + horizon]), np.array([_NOBODY]))
        tallies = np.array([self.shelves[name] for name in _TALLIES]).T / horizon
        items = tuple(
            ItemPerformance(
                holding_cost=item.holding_cost * stock,
                backorder_cost=item.backorder_cost * backlog,
                stockout_cost=item.stockout_penalty * short,
                ordering_cost=item.minor_cost * orders,
                fill_rate=1 - short / demanded if demanded else 1.0,
                mean_stock=stock,
                mean_backlog=backlog,
                order_rate=orders,
            )
            for item, (stock, backlog, demanded, short, orders) in zip(
                self.problem.items, tallies.tolist(), strict=True
            )
        )
        order_rate = int(self.family["orders"][0]) / horizon
        major = self.problem.major_cost * order_rate
        cost = major + sum(item.cost for item in items)
        return Replay(cost, major, order_rate, items, tuple(self._paths(self.warm_up + horizon)))

    def _paths(self, end: float) -> Iterator[ItemPath]:
        log = self.log[: self.family["logged"][0]]
        for k, S in enumerate(self.policy.S if len(self.log) else ()):
            own = log[log["item"] == k]
            net, position = (S, *own["net_stock"].tolist()), (S, *own["position"].tolist())
            yield ItemPath(
                (0.0, *own["time"].tolist(), end), (*net, net[-1]), (*position, position[-1])
            )


@numba.njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _choose(uniforms: Floats, cumulative: Floats, guide: Ints) -> Ints:
    """Invert a distribution function, starting each search from a guide table."""
    chosen = np.empty(len(uniforms), np.int64)
    for i, u in enumerate(uniforms):
        basket = guide[int(u * (len(guide) - 1))]
        while cumulative[basket] <= u:
            basket += 1
        chosen[i] = basket
    return chosen


@numba.njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _events(
    times: Floats,
    chosen: Ints,
    starts: Ints,
    line_items: Ints,
    line_units: Ints,
    families: NDArray[Any],
    shelves: NDArray[Any],
    transit: NDArray[Any],
    log: NDArray[Any],
) -> int:
    """Serve customers until a ring of shipments is full, and return how many were served."""
    family, ring = families[0], transit.shape[1]

    def position(k: int) -> int:
        return int(shelves[k].on_hand - shelves[k].backlog + shelves[k].on_order)

    def note(k: int) -> None:
        if len(log):
            change = log[family.logged]
            change["item"], change.time, change.position = k, shelves[k].clock, position(k)
            change.net_stock = shelves[k].on_hand - shelves[k].backlog
            family.logged += 1

    def wait(k: int, until: float) -> None:
        shelf = shelves[k]
        shelf.stock_time += shelf.on_hand * (until - shelf.clock)
        shelf.backlog_time += shelf.backlog * (until - shelf.clock)
        shelf.clock = until

    def catch_up(k: int, now: float) -> None:
        # An item's books are brought up to date only when something touches it.
        shelf = shelves[k]
        while shelf.received < shelf.sent and transit[k, shelf.received & (ring - 1)].due <= now:
            shipment = transit[k, shelf.received & (ring - 1)]
            wait(k, shipment.due)
            owed = min(shelf.backlog, shipment.units)
            shelf.backlog -= owed
            shelf.on_hand += shipment.units - owed
            shelf.on_order -= shipment.units
            shelf.received += 1
            note(k)
        wait(k, now)

    def place_order(first: int, stop: int, now: float) -> bool:
        ordered = full = False
        for k in range(first, stop):
            shelf = shelves[k]
            if position(k) <= shelf.c:
                catch_up(k, now)
                shipment = transit[k, shelf.sent & (ring - 1)]
                shipment.due, shipment.units = now + shelf.lead_time, shelf.S - position(k)
                shelf.on_order += shipment.units
                shelf.sent += 1
                shelf.orders += 1
                note(k)
                ordered, full = True, full or shelf.sent - shelf.received == ring
        family.orders += ordered
        return full

    for i in range(len(times)):
        now, full = times[i], False
        if family.next_review <= now:
            # Later reviews before this customer would find nothing to order.
            full = place_order(0, len(shelves), family.next_review)
            family.next_review = max((np.floor(now / family.t) + 1) * family.t, now)
        if chosen[i] == _NOBODY:
            for k in range(len(shelves)):
                catch_up(k, now)
        else:
            must_order = False
            for line in range(starts[chosen[i]], starts[chosen[i] + 1]):
                k, units = line_items[line], line_units[line]
                shelf = shelves[k]
                catch_up(k, now)
                served = min(shelf.on_hand, units)
                shelf.on_hand -= served
                shelf.backlog += units - served
                shelf.demanded += units
                shelf.short += units - served
                family.count += shelf.weight * units
                note(k)
                if family.rule == _ALONE:
                    full |= place_order(k, k + 1, now)
                must_order |= family.rule == _CAN_ORDER and position(k) <= shelf.s
            if must_order or (family.rule == _BY_TOTAL and family.count >= family.Q):
                family.count = 0
                full = place_order(0, len(shelves), now)
        if full:
            return i + 1
    return len(times)
