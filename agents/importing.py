"""Users' own modules, which hold policies or register environments."""

import importlib
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.envs import ENVIRONMENTS, Description, description_of
from rmfs_gym.envs.registry import first_of_kind
from rmfs_gym.errors import unknown


def import_module(name: str, what: str) -> ModuleType:
    """It may lie in the working directory."""
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        return importlib.import_module(name.removesuffix(".py"))
    except (ImportError, SyntaxError) as error:
        raise InputError(f"Cannot import {what}: {error}.") from None


def import_object(name: str) -> Any:
    """From `module:name`."""
    module_name, _, attribute = name.partition(":")
    module = import_module(module_name, f"the policy '{name}'")
    if not hasattr(module, attribute):
        names = [known for known in vars(module) if not known.startswith("_")]
        raise InputError(unknown(f"name in {module_name}:", attribute, names))
    return getattr(module, attribute)


def import_environment(name: str) -> Description:
    """From an id, or as in Gymnasium from `module:id`, where the module registers it."""
    module, _, env_id = name.rpartition(":")
    if module:
        import_module(module, f"the environment '{name}'")
    return description_of(env_id)


def import_name(env: Description) -> str:
    """What `import_environment` needs in another process."""
    module = type(env).__module__
    return env.id if module.startswith("rmfs_gym.") else f"{module}:{env.id}"


def stored_environment(path: Path, env_id: str | None, kind: str | None) -> Description:
    """The one that a file was made for. Without an id, it names the kind of scenario.

    A file never causes an import.
    """
    if env_id is None:
        return first_of_kind(str(kind))
    if env_id not in ENVIRONMENTS:
        raise InputError(
            f"{path} was made for {env_id}, and only {', '.join(ENVIRONMENTS)} are known. "
            f"Upgrade rmfs-gym, or name the module that registers it: --env MODULE:{env_id}"
        )
    return ENVIRONMENTS[env_id]
