"""Say which orders of a file are played."""

from rmfs_gym.demand.history import PARTS, percents_used
from rmfs_gym.errors import warn
from rmfs_gym.scenario import Scenario


def describe_replay(scenario: Scenario) -> list[str]:
    """A sentence on the kind of replay, or none if the scenario is no replay."""
    if (demand := scenario.file_demand) is None or not demand.replay:
        return []
    (first, last), learned = percents_used(demand), PARTS[demand.popularity_from][1]
    source = f"The opening stock and the SKUs' popularity come from its first {learned}%"
    if first >= learned:
        return [
            f"This is a held-out replay, of the orders from {first}% to {last}% of the file. "
            f"{source}, which are not played."
        ]
    unset = " --set demand.part=null" * bool(demand.part)
    unset += " --set demand.popularity_from=training" * (demand.popularity_from == "all")
    return [
        f"This is a replay from the file's start. {source}, which is the replay's own future. "
        f"To start after those orders:{unset} --set demand.held_out=true"
    ]


def warn_if_part_is_replaced(scenario: Scenario, part: str) -> None:
    """Warn if `demand.part` is ignored, because the command draws its orders from `part`."""
    demand = scenario.file_demand
    if demand and not demand.replay and demand.part not in (None, "all", part):
        warn(
            f"demand.part={demand.part} has no effect, because this command draws from the {part} "
            "part of the file. To draw from the whole file, set demand.part=all."
        )
