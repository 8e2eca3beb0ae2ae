"""Play several policies on the same test seeds."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs import Description
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario import Scenario, Source
from rmfs_gym.seeds import TEST_SEEDS

from ..importing import import_environment
from ..playing.base import Policy
from ..playing.controls import CONTROLS
from ..playing.episodes import play
from ..progress import progress
from ..tuned.baselines import BEST_RULE
from .comparison import Comparison
from .events import EventFile
from .names import environment_for, labelled, named
from .table import table

MOST_EPISODES = 100_000


class Results(Comparison):
    def __repr__(self) -> str:
        return table(self)


class Evaluation:
    """A comparison whose input has been checked. `comparison` grows as the policies are played."""

    def __init__(
        self,
        policies: Mapping[str, Any],
        scenario: Scenario,
        reward: Reward | None,
        episodes: int,
        seed: int,
        env: Description | None = None,
    ) -> None:
        """`policies` has a label for each name, function or model. The controls are added."""
        if not (isinstance(episodes, int | np.integer) and 1 <= episodes <= MOST_EPISODES):
            raise InputError(f"episodes must be from 1 to {MOST_EPISODES:,}, not {episodes}.")
        if not (
            isinstance(seed, int | np.integer) and 0 <= int(seed) <= len(TEST_SEEDS) - int(episodes)
        ):
            raise InputError(f"Test seeds are from 0 to {TEST_SEEDS[-1]:,}.")
        things = {**policies, **{own: own for own in CONTROLS if own not in policies}}
        self.names = {label: named(label, thing) for label, thing in things.items()}
        env = environment_for(scenario, env, (name.loaded for name in self.names.values()))
        reward, scenario = env.reward_or_default(reward), scenario.on_part("test")
        env.reward_weights(reward)
        env.lead_column(scenario, reward)
        env.make_batch(scenario, 1)
        self.finders = {
            label: name.resolve(env, scenario, reward) for label, name in self.names.items()
        }
        self.policies: dict[str, Policy] = {}
        """The policies that have been played so far."""
        baseline = BEST_RULE if BEST_RULE in things else next(iter(things))
        seeds = range(int(seed), int(seed) + int(episodes))
        self.comparison = Results(scenario, reward, seeds, baseline, {}, env=env)

    def run(self, events: EventFile | None = None) -> Comparison:
        comparison = self.comparison
        for label in sorted(self.finders, key=lambda label: label != comparison.baseline):
            policy = self.finders[label]()
            if self.names[label].text == BEST_RULE and not self.names[label].is_users_own:
                comparison.best_rule = str(policy.rules)
            with progress(f"Evaluating {label}") as report:
                if events:
                    played = events.play(label, policy, comparison.seeds, report)
                else:
                    played = play(policy, comparison.scenario, comparison.seeds, report)
            comparison.episodes[label], self.policies[label] = played, policy
        return comparison


def evaluate(
    policies: Sequence[Any] | Mapping[str, Any] = (BEST_RULE,),
    scenario: Source = "realtime-lean",
    reward: Reward | None = None,
    episodes: int = 20,
    seed: int = 0,
    env: str | None = None,
) -> Comparison:
    """Evaluate policies on the same test seeds, together with two control policies.

    The controls are `random-candidate` and `first-candidate`.

    - `policies`: names, or a mapping from labels to names, run folders, functions, instances of
      `BatchPolicy` or Stable-Baselines3 models.
    - `scenario`: a preset, a YAML file, or the result of `load_scenario`.
    - `reward`: what `best-rule`, `tuned` and searches optimize. If unset, the environment's
      default.
    - `episodes`, `seed`: the number of test seeds, and the first test seed.
    - `env`: the id of the environment that untrained policies play. If unset, the first trained
      policy's environment, or else the `-v0` environment for the scenario. A trained policy always
      plays the environment that it was trained in.

    Returns a `Comparison`, which prints as a table.

    ```python
    from rmfs_agents import evaluate

    results = evaluate(["best-rule", "ppo-energy"], "realtime-small", "energy", episodes=4)
    change_kj, margin = results.difference("ppo-energy", "kj_per_unit")
    ```
    """
    wanted = import_environment(env) if env else None
    return Evaluation(
        labelled(policies), load_scenario(scenario), reward, episodes, seed, wanted
    ).run()
