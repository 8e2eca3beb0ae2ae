"""The features of a `charge` decision."""

from ....compiled import kernel
from ....rules.preferences import Option
from ...choices.charge import WORK, has_work, others_at
from ...model.batteries import is_away
from ...model.entities import Phase
from ...model.state import Warehouse
from ...operations.shifts import next_time_s
from ..observation import MINUTE_S
from .features import CandidateV1

TEN_HOURS_S = 36_000


@kernel
def describe_charging(warehouse: Warehouse, option: Option, row: CandidateV1) -> None:
    if option.id == WORK:
        return
    settings, number = warehouse.settings, warehouse.status.robot
    level = warehouse.batteries[number].charge_kj / settings.capacity_kj
    mean, lowest, working, emptier = 0.0, level, 0, 0
    for other, battery in enumerate(warehouse.batteries):
        theirs = battery.charge_kj / settings.capacity_kj
        mean, lowest = mean + theirs / len(warehouse.batteries), min(lowest, theirs)
        if other != number and not is_away(warehouse.robots[other]):
            working, emptier = working + 1, emptier + (theirs < level)
    if warehouse.robots[number].phase == Phase.CHARGING:
        row.charge_stays, row.charge_stays_level, row.charge_stays_lead = 1, level, level - lowest
    else:
        row.charge_goes, row.charge_goes_level = 1, level
        row.charge_goes_emptier = emptier / max(working, 1)
        row.charge_goes_ahead = min(others_at(warehouse, number, option.id), 2)
    row.charge_drive_min = option.travel_s / MINUTE_S
    row.charge_no_work = not has_work(warehouse, number)
    until_s = 24 * 3600.0
    if settings.pause_from_s != settings.pause_until_s:
        until_s = next_time_s(warehouse, settings.pause_from_s) - warehouse.status.now_s
    row.charge_lasts = mean - min(until_s / TEN_HOURS_S, 1.0)
