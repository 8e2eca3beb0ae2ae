"""Find the presets' best rules again, and write them to where the package ships them."""

import json
import sys

from rmfs_agents.evaluation import best_rule
from rmfs_agents.files import write_json
from rmfs_gym import load_scenario
from rmfs_gym.scenario import PRESETS
from rmfs_gym.seeds import VALIDATION_SEEDS


def winners_of(preset: str) -> dict[str, dict[str, object]]:
    """Each with its score on one seed, by which a test notices that the simulator has changed."""
    scenario = load_scenario(preset)
    played: best_rule.Played = {}
    winners: dict[str, dict[str, object]] = {}
    for reward in best_rule.aims(scenario):
        rules = best_rule.search(scenario, reward, played)
        score = played[rules, VALIDATION_SEEDS[0]].score(scenario.kind, reward)
        winners[reward] = {"rules": str(rules), "first_seed_score": score}
        print(f"{preset}, {reward}: {rules}", flush=True)
    return winners


if __name__ == "__main__":
    for name in sys.argv[1:] or PRESETS:
        found = {name: winners_of(name)}
        write_json(best_rule.SHIPPED, json.loads(best_rule.SHIPPED.read_text()) | found)
