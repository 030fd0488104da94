"""Small random problems and policies for the property tests."""

from hypothesis import strategies as st

from jrp_core import Demand, Item, Problem

items = st.builds(
    Item,
    holding_cost=st.sampled_from([0.5, 1, 3]),
    backorder_cost=st.sampled_from([1, 4, 9]),
    stockout_penalty=st.sampled_from([0, 2, 30]),
    minor_cost=st.sampled_from([0, 3, 25]),
    lead_time=st.sampled_from([0, 0.5, 2.5]),
)


@st.composite
def demands(draw, count, quantities=(0, 0, 1, 1, 2, 3, 6)):
    basket = st.lists(st.sampled_from(quantities), min_size=count, max_size=count)
    baskets = draw(st.lists(basket, min_size=1, max_size=5))
    for k in range(count):
        if not any(row[k] for row in baskets):
            baskets[k % len(baskets)][k] = 1
    shares = [draw(st.integers(1, 9)) for _ in baskets]
    rate = draw(st.sampled_from([0.4, 1.5, 2]))
    return Demand(rate, baskets, [share / sum(shares) for share in shares])


@st.composite
def problems(draw, min_items=1, max_items=3):
    """Problems with p > 0, which always have a best policy."""
    listed = draw(st.lists(items, min_size=min_items, max_size=max_items))
    return Problem(listed, draw(demands(len(listed))), draw(st.sampled_from([0, 10, 40])))


@st.composite
def levels(draw, count, widest=8):
    """The lists s and S."""
    s = [draw(st.integers(-4, 8)) for _ in range(count)]
    return s, [low + draw(st.integers(1, widest)) for low in s]
