"""`rmfs compile`"""

from typing import Annotated

from typer import Argument

from rmfs_gym import InputError, load_scenario
from rmfs_gym.compiled.cache import cache_folder, is_cache_writable
from rmfs_gym.decisions.buffers import linked
from rmfs_gym.envs import ENVIRONMENTS, Description
from rmfs_gym.envs.forms import observer_for
from rmfs_gym.view.recorder import Stretch

from ..importing import import_environment
from ..playing.base import Policy
from ..playing.episodes import play

IDS_HELP = "Ids of the environments to compile, or MODULE:ID for your own.  [default: all]"


def compiling(ids: Annotated[list[str] | None, Argument(help=IDS_HELP)] = None) -> None:
    environments = [*map(import_environment, ids)] if ids else [*ENVIRONMENTS.values()]
    if not is_cache_writable():
        raise InputError(
            f"The cache {cache_folder()} cannot be written. Set RMFS_CACHE_DIR to another folder."
        )
    for env in environments:
        compile_environment(env)
        print(f"{env.id} is compiled.", flush=True)
    print(f"The cache is {cache_folder()}")


def compile_environment(env: Description) -> None:
    """Compile an environment's simulation, its observation forms and the routes of replays."""
    scenario = load_scenario(env.default_scenario)
    batch = env.make_batch(scenario, 1)
    if parts := batch.parts:
        linked(parts, parts.groups, batch.step_kernel, batch.state, batch.buffers)
    batch.reset([0])
    for form in env.observers:
        observer_for(env, form, batch).one(0)
    if env.recorder:
        play(Policy(env=env), scenario, [0], trace=Stretch(1))
