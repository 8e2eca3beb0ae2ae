"""The `rmfs` command."""

import sys
import warnings
from collections.abc import Callable, Sequence

import typer

from rmfs_gym import InputError, InputWarning

from ..interruption import INTERRUPTED, exit_if_work_was_abandoned
from .evaluate import evaluate
from .inspect import inspect
from .listing import listing
from .plan import plan
from .sweep import sweep
from .train import train

COMMANDS: dict[str, Callable[..., None]] = {
    "train": train,
    "evaluate": evaluate,
    "plan": plan,
    "sweep": sweep,
    "inspect": inspect,
    "list": listing,
}


def main(args: Sequence[str] | None = None, only: str | None = None) -> None:
    """With `only`, that command is the whole program."""
    app = typer.Typer(
        help="Train and compare policies for robotic mobile fulfillment systems.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in [only] if only else COMMANDS:
        app.command(name)(COMMANDS[name])
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("once", InputWarning)
            warnings.showwarning = lambda text, *_: print(f"Warning: {text}", file=sys.stderr)
            app(args)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except SystemExit as stop:
        if stop.code == INTERRUPTED:
            exit_if_work_was_abandoned()
        raise
