"""Call a path planner and carry out its plans, as in Algorithm 3.5 of Merschformann's thesis."""

from typing import get_args

from ...compiled import kernel
from ...scenario.paths import Traffic as Name
from .execution import execute_plans
from .gridlock import watch_progress
from .planners.bcp import plan_bcp
from .planners.cbs import plan_cbs
from .planners.far import plan_far
from .planners.od_id import plan_od_id
from .planners.whca import plan_volatile_whca, plan_whca
from .plans import is_under_way, needs_plan
from .state import Traffic

PLANNERS = get_args(Name)[2:]
WHCA, WHCA_VOLATILE, FAR, FAR_EVADING, BCP, OD_ID, CBS = range(len(PLANNERS))


@kernel
def tick(traffic: Traffic) -> None:
    planning, kind, is_asked, under_way = traffic.planning, traffic.planner.kind, False, 0
    for robot in range(len(traffic.drivers)):
        if is_under_way(traffic, robot):
            watch_progress(traffic, robot)
    for robot in range(len(traffic.drivers)):
        is_asked |= needs_plan(traffic, robot)
        under_way += is_under_way(traffic, robot)
    if is_asked:
        planning.left, planning.is_short = under_way * traffic.planner.expansions, False
        if kind == WHCA:
            plan_whca(traffic)
        elif kind == WHCA_VOLATILE:
            plan_volatile_whca(traffic)
        elif kind in (FAR, FAR_EVADING):
            plan_far(traffic, kind == FAR)
        elif kind == BCP:
            plan_bcp(traffic)
        elif kind == OD_ID:
            plan_od_id(traffic)
        elif kind == CBS:
            plan_cbs(traffic)
        planning.calls += 1
        planning.timeouts += planning.is_short or planning.left < 0
    execute_plans(traffic)
