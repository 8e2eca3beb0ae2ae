"""The groups of parts in which the real-time simulation is compiled."""

from ...compiled.parts import Parts
from ...decisions.commands import LISTS, ROLLOUTS, SAMPLING

CORE, TRAFFIC, PLANNERS = "core", "traffic", "path planners"
BATTERIES, STOREYS, MOVES, SORTING = "batteries", "storeys", "moves", "sorting"
REALLOCATION, PASSING_ON, SLOTTING = "reallocation", "passing pods on", "slotting"
RESTOCKING, STOCKING = "the restock decision", "the opening stock"
FAILURES, ABSENCES, PICK_TIMES = "failures", "breaks and closures", "varied pick times"
DISPATCH = "dispatch to any station"
OWN_RULES = "what users' rules need"
FEATURES_V0, FEATURES_V1 = "features of version 0", "features of version 1"

PARTS = Parts(
    f"{__name__}:PARTS",
    *(CORE, OWN_RULES, RESTOCKING, PASSING_ON, MOVES, BATTERIES, SLOTTING, SORTING, REALLOCATION),
    *(FAILURES, ABSENCES, PICK_TIMES, DISPATCH),
    *(STOREYS, TRAFFIC, PLANNERS, STOCKING, ROLLOUTS, SAMPLING, LISTS, FEATURES_V0, FEATURES_V1),
)
part = PARTS.part
