"""Agents over a range of reward weights, beside all 180 rule sets on the same seeds.

rmfs sweep configs/sweeps/frontier.yaml
python benchmarks/frontier.py sweeps/frontier
"""

import json
import sys
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from pages import DOCS, print_table

from rmfs_agents.pages.drawing import as_svg
from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play
from rmfs_gym import load_scenario
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.rules import RuleSet
from rmfs_gym.view.palette import GREY, VERMILION

MEASURES = ("units_per_hour", "kj_per_unit")


def rule_points(seeds: list[int]) -> np.ndarray:
    scenario = load_scenario("realtime-lean")
    grid = [RuleSet(*rules) for rules in product(*RealtimeBatch.rule_grid(scenario).values())]
    episodes = play(
        Policy(), scenario, seeds * len(grid), rules=[rules for rules in grid for _ in seeds]
    )
    values = [[episode.measures[name] for name in MEASURES] for episode in episodes]
    return np.reshape(values, (len(grid), len(seeds), 2)).mean(axis=1)


@as_svg
def picture(agents: dict[str, list[float]], rules: np.ndarray) -> Figure:
    figure = Figure((8, 3.4), layout="constrained")
    whole, close = figure.subplots(1, 2, width_ratios=(3, 2))
    whole.plot(*rules.T, ".", color=GREY, label=f"{len(rules)} rule sets")
    for axes in (whole, close):
        axes.plot(*np.transpose(list(agents.values())), "s", color=VERMILION, label="Agents")
        axes.set(xlabel="Units per hour", ylabel="kJ per unit")
    for weight, point in agents.items():
        close.annotate(weight, point, (6, 3), textcoords="offset points")
    close.set_title("The agents, by their weight on energy")
    close.margins(0.25)
    whole.legend()
    return figure


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    points = json.loads(Path(sys.argv[1], "summary.json").read_text())["points"]
    agents = {
        point["point"]["energy"]: [point["policies"]["agent-0"][m]["mean"] for m in MEASURES]
        for point in points
    }
    rules = rule_points(points[0]["seeds"])
    best = {"The best rule set on each": [rules[:, 0].max(), rules[:, 1].min()]}
    rows = ([name, f"{x:.1f}", f"{y:.2f}"] for name, (x, y) in (agents | best).items())
    print_table(["Weight on energy", "Units/h", "kJ/unit"], rows)
    (DOCS / "frontier.svg").write_bytes(picture(agents, rules))
