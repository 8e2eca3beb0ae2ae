"""Parse the argument `observation`, such as `graph,pods=64`, and build its observer."""

from ..decisions import Batch
from ..errors import InputError, unknown
from .description import Description
from .observations import Observer
from .registry import ENVIRONMENTS

MOST_PLACES = 10**6


def parse_observation(env: Description, text: str) -> tuple[type[Observer], dict[str, int]]:
    name, *parts = (part.strip() for part in str(text).split(","))
    if name not in env.observers:
        if others := [other.id for other in ENVIRONMENTS.values() if name in other.observers]:
            verb = "have" if len(others) > 1 else "has"
            raise InputError(
                f"{env.id} has no observation '{name}'. {' and '.join(others)} {verb}. "
                f"Choose that environment by its id, as in --env {others[-1]}."
            )
        raise InputError(unknown("observation", name, env.observers))
    observer_type, sizes = env.observers[name], dict[str, int]()
    for part in parts:
        table, _, size = (word.strip() for word in part.partition("="))
        if not observer_type.default_options:
            raise InputError(f"The observation '{name}' has no sizes to set. Leave out ',{part}'.")
        if table not in observer_type.default_options:
            raise InputError(unknown(f"table of the {name}", table, observer_type.default_options))
        if table in sizes:
            raise InputError(f"The observation '{text}' sizes '{table}' twice. Give one size.")
        if not (size.isdecimal() and len(size) < 10 and 1 <= int(size) <= MOST_PLACES):
            raise InputError(
                f"The size of the table '{table}' must be a whole number from 1 to "
                f"{MOST_PLACES:,}, as in '{name},{table}=64', not '{size:.20}'."
            )
        sizes[table] = int(size)
    return observer_type, sizes


def observer_for(env: Description, text: str, batch: Batch) -> Observer:
    observer_type, sizes = parse_observation(env, text)
    return observer_type(batch, **sizes)
