"""Throughput against fleet size, in both traffic modes."""

from statistics import mean

from matplotlib.figure import Figure
from pages import DOCS, print_table

from rmfs_agents.pages.drawing import as_svg, canvas, looks
from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play
from rmfs_gym import load_scenario
from rmfs_gym.rules import RuleSet

FLEETS, SEEDS = (6, 12, 18, 24, 36, 48, 72, 96, 150), range(2)
# Quick pickers with many orders and few picks a pod, so that the robots are what limits.
BUSY = {
    "warmup_h": 0.25,
    "measured_h": 1,
    "floor": {"pick_stations": 6, "replenishment_stations": 6},
    "picking": {"order_slots": 24, "pick_s": 1, "handle_s": 2},
}


def throughput(robots: int, traffic: str) -> float:
    scenario = load_scenario("realtime-study", BUSY | {"fleet.robots": robots}, traffic=traffic)
    episodes = play(Policy(RuleSet.parse("fcfs/nearest/nearest")), scenario, SEEDS)
    return mean(episode.measures["units_per_hour"] for episode in episodes)


@as_svg
def picture(curves: dict[str, list[float]]) -> Figure:
    figure, axes = canvas(3.2)
    for mode, style in looks(curves).items():
        axes.plot(FLEETS, curves[mode], label=f"{mode} traffic", **style)
    axes.set(xlabel="Robots", ylabel="Units per hour", xlim=(0, None), ylim=(0, None))
    axes.legend()
    return figure


if __name__ == "__main__":
    curves = {mode: [throughput(n, mode) for n in FLEETS] for mode in ("free", "reserved")}
    print_table(["Robots", *map(str, FLEETS)], ([m, *map(round, c)] for m, c in curves.items()))
    (DOCS / "congestion.svg").write_bytes(picture(curves))
