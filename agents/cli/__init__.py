"""The `rmfs` command. It imports only what is asked for, so that it starts quickly."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module

import typer

COMMANDS = {
    "train": ("train", "Train an agent, and compare it with the rules."),
    "evaluate": ("evaluate", "Compare policies on the same test seeds."),
    "replay": ("replay", "Record an episode as an HTML page that replays it."),
    "sweep": ("sweep", "Evaluate or train over a grid of settings."),
    "benchmark": ("benchmark", "Score policies on the fixed suite of tasks, or on a track."),
    "size": ("size", "Find how many stations and robots keep orders on time, and what they cost."),
    "plan": ("plan", "Assign one wave's orders and pods to the pick stations."),
    "batch": ("batch", "Batch orders and route cobots between fixed shelves."),
    "slot": ("slot", "Decide where the goods go: on pods, along aisles or in zones."),
    "inspect": ("inspect", "Show how an input file is read, and what it contains."),
    "compile": (
        "compiling",
        "Compile the simulation ahead of time, for a container image or a cluster.",
    ),
    "list": ("listing", "Show the presets, the rules and the named policies."),
}
"""For each command: the name of its module and function, and its help text."""


def application(asked: str | None, only: str | None = None) -> typer.Typer:
    """Build the Typer app. Only the command `asked` is imported and gets its options."""
    app = typer.Typer(
        help="Train and compare policies for robotic mobile fulfillment systems.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in [only] if only else COMMANDS:
        module, about = COMMANDS[name]
        function = getattr(import_module(f".{module}", __name__), module) if name == asked else None
        app.command(name, help=about)(function or (lambda: None))
    return app


def escape_what_cannot_be_printed() -> None:
    """A character that the output's encoding lacks is shown as `\\u6570`, and is no error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def main(args: Sequence[str] | None = None, only: str | None = None) -> None:
    """Run the command line. With `only`, that one command is the whole program."""
    escape_what_cannot_be_printed()
    args = list(sys.argv[1:] if args is None else args)
    asked = only or next((word for word in args if not word.startswith("-")), None)
    app = application(asked, only)
    if asked not in COMMANDS:
        return app(args)

    from .messages import plain_messages

    with plain_messages():
        app(args)


def run_in_notebook(line: str) -> None:
    """Run a command in this process, as in `%rmfs replay --policy greedy`."""
    from IPython.core.error import UsageError

    from ..notebook import words_of

    try:
        words = words_of(line)
    except ValueError:
        raise UsageError(f"A quote is not closed in: rmfs {line}") from None
    usual, sys.argv = sys.argv, ["rmfs", *words]
    try:
        main()
    except SystemExit as stop:
        if stop.code:
            raise UsageError(f"rmfs {line} failed.") from None
    finally:
        sys.argv = usual
