"""Independence detection: robots plan alone, and those whose plans clash then plan together."""

from ....compiled import NOBODY, kernel
from ..plans import begin_afresh, earliest_clash, hold_plan, owner_of
from ..state import Traffic
from .search import MOST_MEMBERS, add_member, begin_search, search, search_alone


@kernel
def plan_alone(traffic: Traffic) -> int:
    """Plan each robot that can start within the window alone, around the fixed holds.

    Return the number of those robots.
    """
    count = begin_afresh(traffic, traffic.planner.window_s)
    for driver in traffic.drivers[:count]:
        search_alone(traffic, driver.place, driver.place, 0.0, False)
        hold_plan(traffic, driver.place, False)
    return count


@kernel
def plan_od_id(traffic: Traffic) -> None:
    drivers, count = traffic.drivers, plan_alone(traffic)
    while True:
        _, own, other = earliest_clash(traffic, count)
        if own == NOBODY:
            return
        group, joining = (
            drivers[owner_of(traffic, own)].group,
            drivers[owner_of(traffic, other)].group,
        )
        if traffic.planning.left <= 0:
            traffic.planning.is_short = True
            return
        if group == joining or not plan_together(traffic, count, group, joining):
            settle_clash(traffic, own, other)


@kernel
def plan_together(traffic: Traffic, count: int, group: int, joining: int) -> bool:
    """Plan two groups of robots jointly.

    That fails if they have too many robots, or if one of them is a robot that cannot plan now.
    """
    drivers, ours, theirs = traffic.drivers, 0, 0
    for driver in drivers[:count]:
        ours += drivers[driver.place].group == group
        theirs += drivers[driver.place].group == joining
    if not (ours and theirs) or ours + theirs > MOST_MEMBERS:
        return False
    begin_search(traffic)
    for driver in drivers[:count]:
        if drivers[driver.place].group in (group, joining):
            drivers[driver.place].group = group
            add_member(traffic, driver.place, 0.0)
    search(traffic, group, False)
    for node in traffic.nodes[: ours + theirs]:
        hold_plan(traffic, node.robot, False)
    return True


@kernel
def settle_clash(traffic: Traffic, own: int, other: int) -> None:
    """Leave a clash for the execution to resolve, so that the search can go on to the next one."""
    hold = traffic.holds[own]
    hold.until_s = max(hold.from_s, min(hold.until_s, traffic.holds[other].from_s))
