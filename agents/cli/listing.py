"""`rmfs list`"""

from rmfs_gym.envs import ENVIRONMENTS
from rmfs_gym.rules import RULES_OF
from rmfs_gym.scenario import PRESETS

from ..policies.kinds import KINDS


def listing() -> None:
    sections = {
        "Environments": {
            id: f"by default on {e.default_scenario}" for id, e in ENVIRONMENTS.items()
        },
        "Presets": {
            name: path.read_text().partition("\n")[0].lstrip("# ") for name, path in PRESETS.items()
        },
        "Rules": {decision: ", ".join(rules) for decision, rules in RULES_OF.items()},
    }
    for kind in KINDS:
        sections.setdefault(kind.title, {}).update(kind.listed)
    for title, entries in sections.items():
        print(title, *(f"  {name:<23}{text}" for name, text in entries.items()), sep="\n")
