"""Write reference.md from the code. A test holds that it is up to date."""

import ast
import inspect
import json
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from rmfs_agents.runs.config import TrainingConfig
from rmfs_gym.envs import ENVIRONMENTS
from rmfs_gym.envs.simulations import SIMULATIONS
from rmfs_gym.scenario import KINDS
from rmfs_gym.scenario.section import Section

PAGE = Path(__file__).with_name("reference.md")


def table(title: str, header: str, rows: Iterator[tuple[str, ...]]) -> str:
    lines = [" | ".join([f"| `{name}`", *rest]) + " |" for name, *rest in rows]
    return "\n".join(
        [f"### {title}\n", f"| {header} |", "|---" * (header.count("|") + 1) + "|", *lines]
    )


def documented(record: type) -> Iterator[tuple[str, ...]]:
    (definition,) = ast.parse(inspect.getsource(record)).body
    for field, text in pairwise(definition.body):
        if isinstance(field, ast.AnnAssign):
            yield field.target.id, text.value.value


def settings(section: Section, prefix: str = "") -> Iterator[tuple[str, ...]]:
    for name, field in type(section).model_fields.items():
        if isinstance(value := getattr(section, name), Section):
            yield from settings(value, f"{prefix}{name}.")
        else:
            yield prefix + name, f"`{json.dumps(value)}`", field.description


def page() -> str:
    parts = ["# Reference", "Written from the code by `python docs/make_reference.py`."]
    for kind, simulation in SIMULATIONS.items():
        rewards = (
            (name, ", ".join(f"`{term}` {weight:.3g}" for term, weight in weights.items()))
            for name, weights in simulation.rewards.items()
        )
        parts += [
            f"## {ENVIRONMENTS[kind]}",
            table("Candidate features", "Name | Meaning", documented(simulation.candidate_row)),
            table("Context features", "Name | Meaning", documented(simulation.context_row)),
            table("Rewards", "Name | Weights", rewards),
            table("Scenario", "Key | Default | Meaning", settings(KINDS[kind]())),
        ]
    parts += ["## Training", table("Config", "Key | Default | Meaning", settings(TrainingConfig()))]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
