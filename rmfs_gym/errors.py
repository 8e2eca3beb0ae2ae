"""Exceptions and warnings for a user's mistakes, and a lookup that suggests a remedy."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """A setting, name or file cannot be used. The message names the cause and a remedy."""


class UnknownArgument(InputError, TypeError):
    """An unknown keyword argument.

    The type and wording match Python's own `TypeError`, which TorchRL recognises so that it can
    retry without the argument.
    """

    def __init__(self, name: str, known: Iterable[str] | None = None) -> None:
        """Without `known`, as during unpickling, `name` is the whole message."""
        remedy = known and remedy_for(name, known)
        text = f"The environment got an unexpected keyword argument '{name}'. {remedy}"
        super().__init__(text if known else name)


class UserCodeError(InputError):
    """A user's function or class has raised an error, whose traceback is shown as the cause."""

    def __init__(self, what: str, error: Exception | None = None, remedy: str = "") -> None:
        """Without `error`, as during unpickling, `what` is the whole message."""
        text = f"{what} raised {type(error).__name__}: {str(error).rstrip('.')}. {remedy}"
        super().__init__(text.strip() if error else what)


class InputWarning(UserWarning):
    """A file or a setting can be used, but may not do what the user intended."""


@contextmanager
def explained(note: str) -> Iterator[None]:
    """Add a note to any error raised in the block, keeping the error's type and traceback."""
    try:
        yield
    except Exception as error:
        error.add_note(note)
        raise


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """The message for a `name` that is not a valid `what`, with the closest valid name."""
    return f"Unknown {what} '{name}'. {remedy_for(name, known)}"


def remedy_for(name: object, known: Iterable[str]) -> str:
    names = list(known)
    key, colon, value = str(name).partition(":")
    if colon and key in names:  # YAML reads `{key:value}` as one key.
        return f"Put a space after the colon, as in '{key}: {value}'."
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(names)}."


def look_up(what: str, name: str, known: Mapping[str, T]) -> T:
    if name not in known:
        raise InputError(unknown(what, name, known))
    return known[name]
