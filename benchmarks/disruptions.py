"""Policies on bad days, against deadlines, and with dispatch to any station.

python benchmarks/disruptions.py failures   what failures cost under one rule set
python benchmarks/disruptions.py presets    the baselines and the agents on the three presets
python benchmarks/disruptions.py dispatch   any-station against station
"""

from comparing import change, compare, run_part
from pages import print_table

from rmfs_agents.evaluation.comparison import Comparison
from rmfs_gym import load_scenario
from rmfs_gym.envs import description_of

V1, SEEDS = description_of("RMFS-Realtime-v1"), 8
AIMS = {"realtime-failures": "throughput", "realtime-cutoffs": "energy"}
AIMS |= {"realtime-makespan": "makespan"}
RULES = "fcfs/nearest/nearest"
FLEETS = {
    "4 picking robots, 2 stations": {},
    "5 picking robots, 4 stations": {"fleet.robots": 6, "floor.pick_stations": 4},
}


def before_and_after(name: str, usual: dict, changes: dict, seeds: int) -> Comparison:
    """One policy on the same seeds of two scenarios. A baseline is fitted to each."""
    episodes = {}
    for label, own in (("before", usual), ("after", usual | changes)):
        scenario = load_scenario("realtime-lean", own)
        episodes[label] = compare({name: name}, scenario, "throughput", seeds, V1).episodes[name]
    return Comparison(scenario, "throughput", range(seeds), "before", episodes)


def failures() -> None:
    def row(traffic: str) -> list[str]:
        failing = {"fleet.mtbf_h": 3, "fleet.repair_min": 20}
        results = before_and_after(RULES, {"traffic": traffic}, failing, 32)
        in_repair = results.mean("after", "repair_share").mean
        return [traffic, f"{in_repair:.1%}", change(results, "after", "before")]

    print_table(["Traffic", "In repair", "Units per hour"], map(row, ("free", "reserved")))


def presets() -> None:
    def rows():
        for preset, aim in AIMS.items():
            mixed = f"ppo-{'energy' if aim == 'energy' else 'throughput'}-mixed"
            names = "best-rule", "tuned-v1", mixed, "ppo-energy-graph", "lookahead"
            results = compare({n: n for n in names}, load_scenario(preset), aim, SEEDS, V1)
            column = results.lead_column
            for name in names:
                value, late = (results.mean(name, m).mean for m in (column.measure, "late_share"))
                result = f"{column.shown(value)} {column.title}"
                yield [preset, name, result, change(results, name, "tuned-v1"), f"{late:.1%}"]

    print_table(["Preset", "Policy", "Result", "Against tuned-v1", "Late"], rows())


def dispatch() -> None:
    def row(fleet: str, name: str) -> list[str]:
        results = before_and_after(name, FLEETS[fleet], {"fleet.dispatch": "any-station"}, SEEDS)
        rates = (f"{results.mean(own, 'units_per_hour').mean:.1f}" for own in results.episodes)
        return [fleet, name, *rates, change(results, "after", "before")]

    names = RULES, "best-rule", "tuned-v1", "ppo-throughput-mixed"
    rows = (row(fleet, name) for fleet in FLEETS for name in names)
    print_table(["Fleet", "Units per hour", "station", "any-station", "Change"], rows)


if __name__ == "__main__":
    run_part(__doc__, failures, presets, dispatch)
