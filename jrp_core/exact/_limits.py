"""The sizes past which a joint chain is refused, before anything large is allocated."""

import math
from collections.abc import Iterable

#: Combinations of the items' positions under one policy: the product of S - s.
MAX_STATES = 100_000
#: The same, for the policy from which a search by true cost starts.
MAX_SEARCH_STATES = 10_000
#: Combinations of positions in the box of ``optimize_mdp``.
MAX_MDP_STATES = 500_000
#: States times the outcomes of one step, and the cells of any other table.
MAX_TRANSITIONS = 30_000_000
#: Additions needed for the joint demand in one review period.
MAX_WORK = 3_000_000_000


class TooLarge(ValueError):
    """A search passes over a policy that raises this."""


def require(what: str, sides: Iterable[float], limit: int) -> None:
    """Refuse if the product of ``sides`` is past the limit."""
    size = math.prod(map(math.ceil, sides))
    if size > limit:
        shown = f"{size:,}" if size < 10**15 else f"about 10^{math.log10(size):.0f}"
        raise TooLarge(
            f"the number of {what} is {shown}, past the limit of {limit:,}: "
            "use simulate to estimate the true cost of a policy for a problem this large"
        )
