"""An agent as one safetensors file: weights, optimizer state, and the config of its training."""

import hashlib
import json
import os
import zipfile
from pathlib import Path
from typing import Any

import gymnasium as gym
import safetensors.torch
import torch
from safetensors import SafetensorError, safe_open
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import VecEnv

from rmfs_gym import InputError
from rmfs_gym.envs import Description, description_of
from rmfs_gym.envs.adapter import spaces_of
from rmfs_gym.envs.tables import space_for
from rmfs_gym.importing import import_object

from ..files import write_atomically
from ..importing import announce_own_rules, stored_environment
from ..playing.base import Policy
from ..progress import console
from ..runs.config import TrainingConfig
from ..runs.folder import BEST, BEST_SCORER, check_version
from ..runs.shipped import located
from .compact import CompactBuffer, CompactPolicy
from .network import CandidatePolicy, CandidateScorer
from .own_network import OwnNetworkPolicy
from .policy import AgentPolicy, OwnNetworkAgent, weights_do_not_fit
from .soap import Soap

FORMAT_VERSION = 1
MOST_MB = 200
NO_PICKLES = (
    "looks like a model saved by Stable-Baselines3 or PyTorch. Such a file can run code, so it is "
    "not opened here. Load it in a module, as in 'model = PPO.load(...)' in my_agent.py, and give "
    "that as module:name, here --policy my_agent:model"
)


class Checkpoint:
    """A saved agent.

    `notes` holds the config, the environment's id, the features and the progress of training.
    """

    def __init__(self, path: Path) -> None:
        self.path = path / BEST if path.is_dir() else path
        if (path / BEST_SCORER).is_file():
            raise InputError(
                f"{path} holds a tuned scorer, not a PPO agent. See its {BEST_SCORER}."
            )
        if not self.path.is_file():
            for saved in path.glob("*.zip"):
                raise InputError(f"{saved} {NO_PICKLES}")
            raise InputError(f"{path} holds no trained agent: there is no {self.path.name}.")
        if self.path.stat().st_size > MOST_MB * 1e6:
            raise InputError(f"{self.path} is larger than the limit of {MOST_MB} MB.")
        if zipfile.is_zipfile(self.path):
            raise InputError(f"{self.path} {NO_PICKLES}")
        try:
            with safe_open(self.path, "pt") as file:
                header = json.loads((file.metadata() or {})["rmfs"])
                # The tensors are copied, because the file is only mapped into memory.
                names = file.keys()
                self.tensors = {name: file.get_tensor(name).clone() for name in names}
            check_version(self.path, header["version"], FORMAT_VERSION)
            self.notes = header["notes"]
            is_intact = header["digest"] == digest(self.tensors, self.notes)
        except (SafetensorError, OSError, KeyError, TypeError, json.JSONDecodeError):
            is_intact = False
        if not is_intact:
            raise InputError(f"{self.path} is damaged, or is no checkpoint of rmfs-gym.")
        self.env = stored_environment(self.path, self.notes.get("env"), self.notes.get("kind"))
        if self.notes["features"] != features_of(self.env):
            raise InputError(f"{self.path} was made for other features than these. Train it again.")
        self.config = TrainingConfig.checked(self.notes["config"] | {"env": self.env.id})
        announce_own_rules(self.config.rules)
        if self.config.ppo.has_own_network:
            console.print(f"{path} needs the network {self.config.ppo.network}, which is imported.")
            import_object(self.config.ppo.network, "network")

    def restore(self, model: PPO) -> None:
        try:
            model.policy.load_state_dict(self.part("policy."))
        except RuntimeError as error:
            raise weights_do_not_fit(self.config.ppo.network, error) from None
        optimizer = model.policy.optimizer.state_dict()
        for name, tensor in self.part("optimizer.").items():
            parameter, moment = name.split(".")
            optimizer["state"].setdefault(int(parameter), {})[moment] = tensor
        model.policy.optimizer.load_state_dict(optimizer)
        model.num_timesteps = self.notes["steps"]

    def part(self, prefix: str) -> dict[str, torch.Tensor]:
        """The tensors whose names start with `prefix`, under the rest of their names."""
        return {n.removeprefix(prefix): t for n, t in self.tensors.items() if n.startswith(prefix)}

    def network(self) -> CandidateScorer:
        """Load only the network `candidates`.

        Building a whole model takes seconds longer, because PyTorch then imports its optimizers.
        """
        features, context = map(len, features_of(self.env))
        with torch.random.fork_rng(devices=[]):
            network = CandidateScorer(self.rows, features, context, self.config.ppo.width)
        network.load_state_dict(self.part("policy.mlp_extractor."))
        return network

    def policy(self) -> Policy:
        if self.config.ppo.runs_in_torch:
            return OwnNetworkAgent(self.part("policy.mlp_extractor."), self.config)
        return AgentPolicy(self.network(), self.config)

    @property
    def rows(self) -> int:
        return self.notes.get("rows", self.config.candidates)

    def model(self, env: gym.Env[Any, Any] | VecEnv | None = None) -> PPO:
        blank, config = SpacesOnlyEnv(self.env, self.rows, self.notes.get("tables")), self.config
        if env is not None and env.observation_space != blank.observation_space:
            form = f", observation={config.observation}" * (config.observation != "features")
            raise InputError(
                f"{self.path} needs {self.env.id}, candidates={config.candidates}{form}."
            )
        with torch.random.fork_rng(devices=[]):
            model = build_ppo(config, blank if env is None else env)
        self.restore(model)
        vars(model)["rmfs_config"] = self.config  # tells `evaluate` which decisions it learned
        if env is None:
            model.env = None
        return model


class SpacesOnlyEnv(gym.Env[Any, Any]):
    """The spaces alone, for an agent that is loaded without an environment."""

    def __init__(self, env: Description, rows: int, tables: dict[str, Any] | None) -> None:
        """`tables` has the shape and dtype of each entry, if observations are dictionaries."""
        self.observation_space, self.action_space = spaces_of(env.batch_type, rows)
        if tables:
            parts = {name: space_for(*table) for name, table in tables.items()}
            self.observation_space = gym.spaces.Dict(parts)


def build_ppo(config: TrainingConfig, env: Any, device: str = "cpu") -> PPO:
    """Build SB3's PPO on an environment.

    Where a `Collector` makes the rollouts, `env` is a pair of the observation and action spaces.
    """
    ppo, is_pair = config.ppo, isinstance(env, tuple)
    is_compact, envs = is_pair and ppo.sampling == "compiled", getattr(env, "num_envs", 1)
    policy_class = CompactPolicy if is_compact else CandidatePolicy
    options: dict[str, Any] = {"settings": ppo} if ppo.runs_in_torch else {"width": ppo.width}
    if ppo.optimizer == "soap":
        options["optimizer_class"] = Soap
    elif is_compact:
        options["optimizer_kwargs"] = {"eps": 1e-5, "fused": True}
    model = PPO(
        OwnNetworkPolicy if ppo.runs_in_torch else policy_class,
        None if is_pair else env,  # type: ignore[arg-type]
        learning_rate=ppo.learning_rate,
        n_steps=ppo.rollout_steps,
        batch_size=min(ppo.minibatch, ppo.rollout_steps * (ppo.envs if is_pair else envs)),
        n_epochs=ppo.epochs,
        gamma=ppo.gamma,
        gae_lambda=ppo.gae_lambda,
        clip_range=ppo.clip_range,
        ent_coef=ppo.entropy,
        rollout_buffer_class=CompactBuffer if is_compact else None,
        policy_kwargs=options,
        device=device,
        _init_setup_model=not is_pair,
    )
    if is_pair:
        (model.observation_space, model.action_space), model.n_envs = env, ppo.envs
        model._setup_model()
    return model


def save_checkpoint(path: Path, model: PPO, config: TrainingConfig, **progress: Any) -> None:
    tensors = {f"policy.{name}": tensor for name, tensor in model.policy.state_dict().items()}
    state = model.policy.optimizer.state_dict()["state"]
    if path.name == BEST and config.ppo.optimizer == "soap":
        state = {}  # SOAP's state is large, and only the last checkpoint is resumed.
    for parameter, moments in state.items():
        tensors |= {f"optimizer.{parameter}.{name}": tensor for name, tensor in moments.items()}
    # The copies are on the CPU, and share no memory even where a network ties its weights.
    tensors = {name: tensor.detach().cpu().clone().contiguous() for name, tensor in tensors.items()}
    env = description_of(config.env)
    notes: dict[str, Any] = {
        "env": env.id,
        "features": features_of(env),
        "config": config.model_dump(mode="json"),
    }
    notes |= {"rows": int(model.action_space.n), **progress}  # type: ignore[attr-defined]
    if isinstance(tables := model.observation_space, gym.spaces.Dict):
        notes["tables"] = {name: [space.shape, str(space.dtype)] for name, space in tables.items()}
    header = {"version": FORMAT_VERSION, "digest": digest(tensors, notes), "notes": notes}
    write_atomically(path, safetensors.torch.save(tensors, {"rmfs": json.dumps(header)}))


def features_of(env: Description) -> list[list[str]]:
    return [list(env.features), list(env.batch_type.context_row.fields)]


def digest(tensors: dict[str, torch.Tensor], notes: dict[str, Any]) -> str:
    content = hashlib.sha256(json.dumps(notes, sort_keys=True).encode())
    for name in sorted(tensors):
        content.update(name.encode() + tensors[name].numpy().tobytes())
    return content.hexdigest()


def load_agent(run: str | os.PathLike[str], env: gym.Env[Any, Any] | VecEnv | None = None) -> PPO:
    """Load a trained agent as a Stable-Baselines3 model, from its weights. Nothing is unpickled.

    - `run`: a shipped agent's name, a run folder (for its best checkpoint), or a checkpoint.
    - `env`: an environment, needed only to continue training.

    Returns a `stable_baselines3.PPO`.

    ```python
    import gymnasium as gym

    from rmfs_agents import load_agent

    observation, info = gym.make("RMFS-Wave-v0").reset(seed=0)
    row, _ = load_agent("ppo-wave").predict(observation, deterministic=True)
    ```
    """
    return Checkpoint(located(run)).model(env)
