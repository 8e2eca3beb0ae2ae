"""The methods of batching, by name."""

from collections.abc import Callable
from typing import NamedTuple

from rmfs_gym.cobots import Plan, Problem

from .baselines import fcfs, savings, seed
from .greedy import greedy
from .models import three_index, two_commodity
from .search import search
from .task import Task
from .vns import vns


class Method(NamedTuple):
    plan: Callable[[Problem, Task], Plan]
    about: str
    seconds: float = 10
    """The method's default time limit per episode of an evaluation, in seconds."""


BATCHING = {
    "search": Method(search, "anneals orders, shelves, depots and tours together", 1),
    "vns": Method(vns, "the variable neighbourhood search of Xie et al."),
    "greedy": Method(greedy, "the greedy plan that vns starts from"),
    "two-commodity": Method(two_commodity, "the flow model of Xie et al.", 60),
    "three-index": Method(three_index, "the model of Xie et al. with subtour cuts", 60),
    "savings": Method(savings, "joins the pairs of orders that save most"),
    "seed": Method(seed, "the furthest order, and then those with the least detour"),
    "fcfs": Method(fcfs, "the oldest orders that fit"),
}
