"""The best policy of each of the four kinds in the thesis's Table 5.9, at several fleet sizes."""

from itertools import product
from statistics import mean

from pages import print_table

from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play
from rmfs_gym import load_scenario
from rmfs_gym.rules import RuleSet
from rmfs_gym.seeds import TEST_SEEDS, VALIDATION_SEEDS

SETTINGS = {
    "fixed": [{"fixed": allocation} for allocation in range(2, 11)],
    "demand-dependent": [{"demand_dependent": p} for p in product((1, 2, 3, 5), (7, 9, 10, 11))],
    "cost-dependent": [{"cost_dependent": p} for p in product((7, 9, 10, 11), (1, 2, 3, 5))],
    "state-dependent": [{}],
}
# The thesis's model has one order a visit, and one lot. The preset's rules serve several.
CASES = [
    ("pod-match/nearest/nearest", 6),
    ("pod-match/nearest/nearest", 8),
    ("fcfs/nearest/nearest/random/random", 12),
    ("fcfs/nearest/nearest/random/random", 16),
]


def cost_eur_h(rules: str, robots: int, setting: dict, seeds: range) -> float:
    scenario = load_scenario("realtime-peak", {"fleet.robots": robots, "reallocation": setting})
    episodes = play(Policy(RuleSet.parse(rules)), scenario, seeds)
    return mean(episode.measures["cost_eur_h"] for episode in episodes)


def row(rules: str, robots: int) -> list[object]:
    cells = []
    for kind, settings in SETTINGS.items():
        policy = f"{rules},fleet={kind}"
        best = min(settings, key=lambda s: cost_eur_h(policy, robots, s, VALIDATION_SEEDS[:4]))
        chosen = "".join(f", with {value}" for value in best.values())
        cells.append(f"{cost_eur_h(policy, robots, best, TEST_SEEDS[:20]):,.0f}{chosen}")
    return [rules, robots, *cells]


if __name__ == "__main__":
    print_table(["Rules", "Robots", *SETTINGS], (row(*case) for case in CASES))
