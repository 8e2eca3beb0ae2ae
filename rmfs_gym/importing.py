"""Find a user's object by `module:name`."""

import importlib
import re
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from .errors import InputError, unknown

IMPORT_PATH = re.compile(r"\w[\w.]*:\w+")


def import_module(name: str, what: str) -> ModuleType:
    """Import a module, which may also be in the working directory."""
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        return importlib.import_module(name.removesuffix(".py"))
    except (ImportError, SyntaxError) as error:
        if isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}."):
            remedy = "Run the command in the module's folder, or add that to PYTHONPATH."
            raise InputError(f"Cannot import {what}: {error}. {remedy}") from None
        raise InputError(f"Cannot import {what}: {error}.") from None


def import_object(name: str, what: str = "policy") -> Any:
    """Import the object named by `module:name`."""
    module_name, _, attribute = name.partition(":")
    module = import_module(module_name, f"the {what} '{name}'")
    if not hasattr(module, attribute):
        names = [known for known in vars(module) if not known.startswith("_")]
        raise InputError(unknown(f"name in {module_name}:", attribute, names))
    return getattr(module, attribute)
