"""The path planners on the thesis's floors, which RMFS_DATA has under path-planning/.

python benchmarks/path_planning.py study FILE [HOURS]   every planner on every floor, each checked
python benchmarks/path_planning.py tables FILE          beside Tables 3.4 to 3.6

`study` adds a line to the file for each run, and goes on where it was stopped.
"""

import json
import sys
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from itertools import product
from pathlib import Path
from statistics import mean

from comparing import DATA, run_part
from pages import print_table

from rmfs_gym import load_scenario
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.rules import RuleSet

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))
from collisions import Motion  # noqa: E402

RULES = "random/pile-on/random/random/random"
"""As in section 3.5.1: the pod that completes the most requests, and all else at random."""
TABLE_3_4 = {
    "whca-volatile": (52.76, 67.61, 44.8, 7.0),
    "bcp": (53.69, 69.53, 46.2, 97.1),
    "far": (54.17, 71.07, 46.4, 0.0),
    "whca": (53.58, 71.27, 47.0, 0.0),
    "od-id": (52.48, 72.94, 48.2, 0.2),
    "far-evading": (54.91, 77.51, 50.1, 0.0),
    "cbs": (53.31, 90.21, 56.5, 65.9),
}
"""Metres and seconds per trip, and from Table 3.6 the percentages of idle time and of timeouts."""
TABLE_3_5 = {
    "1-4-4-32-550": (29820, 28787, 28230, 28835, 28357, 27481, 29669),
    "1-8-8-64-1040": (50313, 49174, 47456, 47767, 47299, 44742, 48334),
    "2-8-8-64-1100": (54383, 53026, 51944, 52907, 52021, 50756, 54188),
    "1-6-14-106-1909": (126878, 124571, 124391, 124412, 122263, 121788, 86965),
    "1-12-20-128-1965": (85463, 82024, 80497, 80870, 77644, 74796, 60705),
    "1-4-16-144-1951": (142482, 139722, 136946, 124404, 118436, 94683, 53156),
    "1-6-16-146-2726": (149142, 146119, 147903, 147188, 144540, 145789, 112812),
}
"""Handled units in 24 h, by the planners in that order."""
PLANNERS, FIRST = ["reserved", *TABLE_3_4], "whca-volatile"
ENTRIES_A_ROBOT_H = 2500
HANDLE_S = 10
"""For a unit that is picked, and for a lot that is put away."""


def played(floor: str, traffic: str, hours: float) -> RealtimeBatch:
    layout = DATA / "path-planning" / f"{floor}.xinst"
    source = ROOT / "configs/scenarios/path-planning.yaml"
    scenario = load_scenario(source, {"measured_h": hours}, layout=layout, traffic=traffic)
    entries = int(ENTRIES_A_ROBOT_H * scenario.fleet.robots * hours) + 10_000
    batch = RealtimeBatch(
        scenario, 1, (), rules=RuleSet.parse(RULES), threads=1, log_entries=entries
    )
    batch.reset([0])
    return batch


def checked(run: tuple[str, str, float]) -> dict:
    played(next(iter(TABLE_3_5)), run[1], 0.01)  # to compile
    start_s = time.process_time()
    batch = played(*run)
    seconds, motion = time.process_time() - start_s, Motion(batch)
    motion.check(step_s=0.5)
    own = {"floor": run[0], "traffic": run[1], "hours": run[2], "seconds": seconds}
    return own | {"longest_trip_s": motion.longest_trip_s(), **batch.measures(0)}


def runs_in(file: str) -> dict[tuple[str, str], dict]:
    lines = Path(file).read_text().splitlines() if Path(file).exists() else []
    return {(run["floor"], run["traffic"]): run for run in map(json.loads, lines)}


def study(file: str, hours: str = "24") -> None:
    assert all(run["hours"] == float(hours) for run in runs_in(file).values()), "another length"
    due = [(*run, float(hours)) for run in product(TABLE_3_5, PLANNERS) if run not in runs_in(file)]
    with ProcessPoolExecutor(available_cores()) as pool, Path(file).open("a") as lines:
        for done in as_completed([pool.submit(checked, run) for run in due]):
            print(json.dumps(done.result()), file=lines, flush=True)
    tables(file)


def idle_share(run: dict) -> float:
    """Over pick and replenishment stations, whose numbers are in the floor's name."""
    stations = sum(map(int, run["floor"].split("-")[1:3]))
    return 1 - run["handled_per_hour"] * HANDLE_S / (3600 * stations)


def tables(file: str) -> None:
    runs = runs_in(file)
    floors = [floor for floor in TABLE_3_5 if all((floor, own) in runs for own in PLANNERS)]

    def handled(floor: str) -> list[str]:
        theirs = dict(zip(TABLE_3_4, TABLE_3_5[floor], strict=True))
        ours = {own: 24 * runs[floor, own]["handled_per_hour"] for own in PLANNERS}
        cells = (
            f"{100 * ours[own] / ours[FIRST]:.1f}"
            + (f" ({100 * theirs[own] / theirs[FIRST]:.0f})" if own in theirs else "")
            for own in PLANNERS
            if own != FIRST
        )
        return [floor, f"{ours[FIRST]:,.0f} ({theirs[FIRST]:,})", *cells]

    def trips(traffic: str) -> list[str]:
        def ours(name: str) -> list[float]:
            return [runs[floor, traffic].get(name, 0) for floor in floors]

        idle = mean(idle_share(runs[floor, traffic]) for floor in floors)
        shares = 100 * idle, 100 * mean(ours("timeout_share"))
        figures = mean(ours("trip_length_m")), mean(ours("trip_s")), *shares
        theirs = [f" ({own:.1f})" for own in TABLE_3_4.get(traffic, ())] or [""] * 4
        return [
            f"`{traffic}`",
            *(f"{own:.1f}{other}" for own, other in zip(figures, theirs, strict=True)),
            f"{mean(ours('expansions_per_trip')):,.0f}",
            f"{min(ours('seconds')):.0f} to {max(ours('seconds')):.0f}",
            f"{max(ours('longest_trip_s')):.0f}",
        ]

    print_table(["Floor", FIRST, *(own for own in PLANNERS if own != FIRST)], map(handled, floors))
    header = [
        "Planner",
        "m per trip",
        "s per trip",
        "Stations idle, %",
        "Timeouts, %",
        "Expansions per trip",
        "CPU s per run",
    ]
    print_table([*header, "Longest round trip, s"], map(trips, PLANNERS))


if __name__ == "__main__":
    run_part(__doc__, study, tables)
