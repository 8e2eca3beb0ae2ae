"""`rmfs inspect`"""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..inspection import describe_columns, inspect_file, kind_as_read, text_map
from ..reading import say_read
from .options import JsonOption, SetOption, assignments


def inspect(
    file: Annotated[
        Path,
        Argument(help="A file of orders, pod contents, a floor, a scenario or a problem instance."),
    ],
    as_json: JsonOption = False,
    as_map: Annotated[bool, Option("--map", help="Print a floor as a text map.")] = False,
    changes: SetOption = None,
) -> None:
    if as_map:
        print(text_map(file, assignments(changes)))
        return
    kind = None if as_json else kind_as_read(file, assignments(changes))
    if kind:
        show("kind", kind.value)
    facts = inspect_file(file, assignments(changes))
    if facts["kind"] != "scenario":
        say_read(file, facts)
    if as_json:
        print(json.dumps(facts, indent=2))
        return
    for name, value in facts.items():
        if name != "kind" or not kind:
            show(name, value)


def show(name: str, value: Any) -> None:
    if text := describe_columns(value) if name == "columns" else readable(value):
        print(f"{name if '.' in name else name.replace('_', ' '):<27}{text}", flush=True)


def readable(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {readable(part)}" for name, part in value.items())
    return f"{value:,}" if isinstance(value, int | float) else value or ""
