"""Users' own modules, which hold policies or register environments."""

import sys
from pathlib import Path

from rmfs_gym import InputError
from rmfs_gym.envs import ENVIRONMENTS, Description, description_of
from rmfs_gym.envs.registry import first_of_kind
from rmfs_gym.importing import import_module


def import_path_of(own: type) -> str:
    """The `module:Class` under which this and later processes find a class.

    The running script counts as the module that its path from the working directory spells.
    """
    module = sys.modules.get(name := own.__module__)
    if getattr(module, own.__name__, None) is not own:
        raise InputError(
            f"Define {own.__name__} at the top level of a module, so it can be imported."
        )
    if module and name == "__main__" and (file := getattr(module, "__file__", None)):
        path = Path(file).resolve().with_suffix("")
        parts = path.relative_to(Path.cwd()).parts if path.is_relative_to(Path.cwd()) else ("",)
        script = ".".join(parts) if all(map(str.isidentifier, parts)) else path.name
        if (
            script.replace(".", "_").isidentifier()
            and sys.modules.setdefault(script, module) is module
        ):
            name = script
    return f"{name}:{own.__name__}"


def import_environment(name: str) -> Description:
    """Find an environment by id, or as in Gymnasium by `module:id` if a module registers it."""
    module, _, env_id = name.rpartition(":")
    if module:
        import_module(module, f"the environment '{name}'")
    return description_of(env_id)


def import_name(env: Description) -> str:
    """The name by which `import_environment` finds this environment in another process."""
    module = type(env).__module__
    return env.id if module.startswith("rmfs_gym.") else f"{module}:{env.id}"


def stored_environment(path: Path, env_id: str | None, kind: str | None) -> Description:
    """The environment that a stored file was made for.

    A file without an id names the scenario's kind instead. Reading a file never causes an import.
    """
    if env_id is None:
        return first_of_kind(str(kind))
    if env_id not in ENVIRONMENTS:
        raise InputError(
            f"{path} was made for {env_id}, and only {', '.join(ENVIRONMENTS)} are known. "
            f"Upgrade rmfs-gym, or name the module that registers it: --env MODULE:{env_id}"
        )
    return ENVIRONMENTS[env_id]


def announce_own_rules(rules: str | None) -> None:
    """Tell the user before the custom rules of a stored policy cause an import."""
    if ":" in (rules or ""):
        print(f"This policy needs the rules {rules}, whose modules are imported.", file=sys.stderr)
