"""`rmfs list`"""

from rmfs_gym.decisions import BENCHMARK_SETS, RULES_OF
from rmfs_gym.envs import ENVIRONMENTS
from rmfs_gym.scenario import PRESETS

from ..planners.methods import METHODS
from ..runs.folder import SHIPPED_AGENTS


def listing() -> None:
    sections = {
        "Presets": {
            name: path.read_text().partition("\n")[0].lstrip("# ") for name, path in PRESETS.items()
        },
        "Rules": {decision: ", ".join(rules) for decision, rules in RULES_OF.items()},
        "Policies": {
            "best-rule": "the best order/pod/storage rules for the scenario and the reward",
            "tuned": "a linear scorer on the agents' features, fitted likewise",
            **{
                name: f"a shipped agent for {ENVIRONMENTS[k]}" for name, k in SHIPPED_AGENTS.items()
            },
            "random-candidate": "any row of the candidate list",
            **BENCHMARK_SETS,
        },
        "Planners, for waves": {name: method.about for name, method in METHODS.items()},
    }
    for title, entries in sections.items():
        print(title, *(f"  {name:<23}{text}" for name, text in entries.items()), sep="\n")
