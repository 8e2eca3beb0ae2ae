"""Write the reference pages from the code. A test holds that they are up to date."""

import ast
import inspect
import json
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

import typer

import rmfs_agents
import rmfs_gym
from rmfs_agents.cli import COMMANDS, application
from rmfs_agents.evaluation.comparison import Comparison
from rmfs_agents.evaluation.experts import Expert
from rmfs_agents.runs.config import TrainingConfig
from rmfs_agents.sweeps.config import SweepConfig
from rmfs_gym.aisles.settings import Zones
from rmfs_gym.allocation.state import Term as AllocationTerm
from rmfs_gym.cobots.state import Term as CobotsTerm
from rmfs_gym.envs import ENVIRONMENTS, Description
from rmfs_gym.envs.adapter import Adapter
from rmfs_gym.realtime.model.state import Term as RealtimeTerm
from rmfs_gym.scenario.section import Section
from rmfs_gym.wave.state import Term as WaveTerm

DOCS = Path(__file__).parent
NOTE = "Written from the code by `python docs/make_reference.py`."
PAGES = {
    "RMFS-Realtime-v0": ("realtime", RealtimeTerm),
    "RMFS-Realtime-v1": ("realtime-v1", RealtimeTerm),
    "RMFS-Wave-v0": ("wave", WaveTerm),
    "RMFS-Allocation-v0": ("allocation", AllocationTerm),
    "RMFS-Cobots-v0": ("cobots", CobotsTerm),
}
"""For each environment, the name of its page, and its reward terms."""
BUILT_BY_USERS = ("rmfs_gym.OrderSampler", "rmfs_agents.WarehouseVecEnv", "rmfs_agents.BatchPolicy")
LATER_TERMS = {"work": "Units, each weighted by [how hard it is to pick](realtime.md#version-1)."}
UNITS_OF_TERMS = {
    "units": "units",
    "work": "average units",
    "lines": "order lines",
    "energy_kj": "kJ",
    "robot_s": "robot-seconds",
    "overdue_s": "order-seconds",
    "sorting_s": "seconds x score",
    "passed_over": "decisions",
    "pod_visits": "visits",
    "cost_eur": "EUR",
    "distance_m": "metres",
    **dict.fromkeys(("orders", "late_orders", "unserved_orders"), "orders"),
}


def table(title: str, header: str, rows: Iterable[tuple[str, ...]]) -> str:
    lines = [" | ".join([f"| `{name}`", *rest]) + " |" for name, *rest in rows]
    lines = [re.sub(r"\s*\n\s*", " ", line) for line in lines]  # A row must stay on one line.
    return "\n".join(
        [f"## {title}\n", f"| {header} |", "|---" * (header.count("|") + 1) + "|", *lines]
    )


def documented(record: type) -> Iterator[tuple[str, ...]]:
    if getattr(parent := record.__base__, "fields", ()):
        yield from documented(parent)
    (definition,) = ast.parse(inspect.getsource(record)).body
    for field, text in pairwise(definition.body):
        if isinstance(field, ast.AnnAssign | ast.Assign):
            name = ast.unparse(field).split()[0].strip(":").lower()
            yield name, " ".join(text.value.value.split())


def settings(section: Section, prefix: str = "") -> Iterator[tuple[str, ...]]:
    for name, field in type(section).model_fields.items():
        if isinstance(value := getattr(section, name), Section):
            yield from settings(value, f"{prefix}{name}.")
        else:
            yield prefix + name, f"`{json.dumps(value)}`", field.description


def environment(env: Description) -> list[str]:
    simulation = env.batch_type
    rewards = (
        (name, ", ".join(f"`{term}` {weight:.3g}" for term, weight in weights.items()))
        for name, weights in env.rewards.items()
    )
    terms = dict(documented(PAGES[env.id][1])) | LATER_TERMS
    own = [
        f"# Reference: {env.id}",
        NOTE,
        inspect.getdoc(env),
        table("Candidate features", "Name | Meaning", documented(simulation.candidate_row)),
        table("Context features", "Name | Meaning", documented(simulation.context_row)),
        table(
            "Reward terms",
            "Name | Unit | Meaning",
            ((n, UNITS_OF_TERMS[n], terms[n]) for n in simulation.terms),
        ),
        table("Rewards", "Name | Weights", rewards),
    ]
    for name, record in getattr(env.observers.get("graph"), "nodes", {}).items():
        own.append(table(f"Graph: {name}", "Column | Meaning", documented(record)))
    if env.same_rules_as:
        return own
    for decision, choices in getattr(simulation, "own_choices", {}).items():
        fields = table(
            f"Own rules: {decision.label}", "Field | Meaning", documented(choices.fields)
        )
        own.append(fields.replace("\n\n", f"\n\n{inspect.getdoc(choices.fields)}\n\n", 1))
    return [
        *own,
        table("Measures", "Name | Meaning", env.measures.items()),
        table("Scenario", "Key | Default | Meaning", settings(env.scenario_type())),
    ]


def other_defaults(env: Description) -> Iterator[tuple[str, ...]]:
    return ((key, f"`{json.dumps(value)}`") for key, value in env.training.items())


def public(name: str, thing: object, level: int = 2) -> Iterator[str]:
    """With its own methods that have a docstring."""
    yield f"{'#' * level} {name}"
    if inspect.isfunction(thing) or name in BUILT_BY_USERS:
        given = (p for p in inspect.signature(thing).parameters.values() if p.name != "self")
        yield f"`{name}{inspect.Signature([p.replace(annotation=p.empty) for p in given])}`"
    yield inspect.getdoc(thing)
    for member, method in vars(thing).items() if isinstance(thing, type) else ():
        is_method = inspect.isfunction(method) or isinstance(method, property)
        if is_method and method.__doc__ and not member.startswith("_"):
            yield from public(f"{name.rpartition('.')[2]}.{member}", method, 3)


def python_reference() -> Iterator[str]:
    yield from ("# Reference: Python", NOTE)
    yield "Gymnasium makes the environments, with [these arguments](environments.md#arguments)."
    for package in (rmfs_gym, rmfs_agents):
        for name in sorted(package.__all__, key=lambda name: not name.islower()):
            yield from public(f"{package.__name__}.{name}", getattr(package, name))
    yield from public("Comparison", Comparison)
    yield from public("Expert", Expert)
    yield from public("env.unwrapped.fork", Adapter.fork)


def command_reference() -> Iterator[str]:
    yield from ("# Reference: commands", NOTE)
    yield "A mistake ends with one message and exit status 2. A job that fails gives status 1."
    for name, (_, about) in COMMANDS.items():
        rows = [
            (
                p.opts[0] if p.param_type_name == "option" else p.name.upper(),
                "" if p.default in (None, False) else f"`{p.default}`",
                re.sub(r"\s*\[default: (.*)\]", r" By default: \1.", p.help or ""),
            )
            for p in typer.main.get_command(application(name)).commands[name].params
        ]
        title, _, body = table(f"rmfs {name}", "Option | Default | Meaning", rows).partition("\n\n")
        yield from (title, about, *[body] * bool(rows))


def pages() -> dict[Path, str]:
    parts = {PAGES[env.id][0]: environment(env) for env in ENVIRONMENTS.values()}
    parts["configs"] = [
        "# Reference: configs",
        NOTE,
        table("Training", "Key | Default | Meaning", settings(TrainingConfig())),
        *(
            table(f"Training on {env.id}", "Key | Default", other_defaults(env))
            for env in ENVIRONMENTS.values()
            if env.training
        ),
        table("Sweep", "Key | Default | Meaning", settings(SweepConfig())),
        table("Zones", "Key | Default | Meaning", settings(Zones())),
    ]
    parts |= {"python": python_reference(), "commands": command_reference()}
    return {DOCS / f"reference-{name}.md": "\n\n".join(own) + "\n" for name, own in parts.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
