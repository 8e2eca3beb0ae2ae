"""Teach an agent the choices of fitted linear scorers, in the scenarios where those do better.

PPO credits a decision only with the rewards of a short horizon. In some warehouses that is too
short, and a scorer that is tuned on whole episodes wins. The agent plays all its scenarios, and
learns its teacher's action probabilities. The teacher is the scorer where the scorer won, and
elsewhere the agent as it was before this stage.

A lesson is a scorer's weights for the kinds of decision in which it won, with zero for the others.
"""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from threading import Event
from typing import Any

import numpy as np
import torch
from stable_baselines3 import PPO
from torch import Tensor

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.envs import Description
from rmfs_gym.scenario import Scenario
from rmfs_gym.seeds import TRAINING_SEEDS, VALIDATION_SEEDS

from ..playing.episodes import play
from ..playing.ties import best_of, merits_of
from ..progress import Report, console, progress
from ..runs.config import TrainingConfig, variations_of
from ..tuned.baselines import tuned
from .compact import Decisions, OneKind
from .compiled_collecting import CompiledCollector
from .network import MASKED, CandidateScorer
from .policy import AgentPolicy

OVERRIDE_FACTOR = 1e4
"""A lesson is multiplied by this factor, so that it outweighs the network in its decisions."""
PAIRED_DECISIONS = "order", "pod"
"""A scorer takes over both of these decisions or neither: its orders suit only its own pods."""


class DistillationStage:
    """Finds a lesson for each variation, and trains the agent on all of them together."""

    title = "Distillation"
    notes: Mapping[str, bool] = {"is_distilled": True}

    def __init__(self, config: TrainingConfig, scenario: Scenario) -> None:
        self.config, self.env = config, config.environment_for(scenario)
        self.variations = variations_of(scenario, config.distillation.variations, "distillation")
        listed = [each.model_dump(exclude={"name"}) for each in self.variations]
        trained_on = config.trained_on(scenario)
        self.others = [
            each for each in trained_on if each.model_dump(exclude={"name"}) not in listed
        ]
        if (count := len(self.variations) + len(self.others)) > config.ppo.envs:
            raise InputError(
                f"distillation: Each scenario needs a warehouse. Set ppo.envs={count}."
            )

    def run(self, model: PPO) -> None:
        network: Any = deepcopy(model.policy.mlp_extractor).cpu()
        lessons, reward = [], self.env.reward_or_default(self.config.reward)
        for number, scenario in enumerate(self.variations, start=1):
            weights = tuned(self.env, scenario, reward).weights
            lessons.append(lesson_from(weights, network, self.config, scenario))
            won = dict.fromkeys(decision_labels(self.env)[lessons[-1] != 0])
            kinds = ", ".join(won) or "no decision"
            console.print(f"In variation {number}, a linear scorer does better in: {kinds}.")
        if np.any(lessons):
            lessons += [np.zeros(len(self.env.features))] * len(self.others)
            with progress("Distilling") as report:
                distil(model, self.config, [*self.variations, *self.others], lessons, report)


def decision_labels(env: Description) -> Array:
    """For each feature, the kind of decision that it belongs to, or an empty string."""
    kinds = map(env.batch_type.decision_of, env.features)
    return np.array(["" if kind is None else kind.label for kind in kinds])


def lesson_from(
    weights: Mapping[str, float],
    network: CandidateScorer,
    config: TrainingConfig,
    scenario: Scenario,
) -> Array:
    """The scorer's weights for the decisions in which it helps the agent, and zero for the others.

    Each group of decisions is handed to the scorer in turn, and stays with it if that does better
    on validation seeds. Where the scores tie, fewer late orders count as better.
    """
    env, seeds = config.environment_for(scenario), VALIDATION_SEEDS[: config.distillation.episodes]
    scenario = scenario.on_part("validation")

    def merits(lesson: Array) -> Array:
        overridden = deepcopy(network)
        override = torch.from_numpy(OVERRIDE_FACTOR * lesson).float()
        overridden.score_directly.weight.data[0] += override
        episodes = play(AgentPolicy(overridden, config), scenario, seeds, timed=False)
        return merits_of(episodes, env, env.reward_or_default(config.reward))

    labels, all_weights = decision_labels(env), [weights.get(name, 0.0) for name in env.features]
    best = np.zeros(len(env.features))
    best_merits = merits(best)
    unpaired = ([kind] for kind in config.decisions or () if kind not in PAIRED_DECISIONS)
    for group in (PAIRED_DECISIONS, *unpaired):
        added = np.where(np.isin(labels, group), all_weights, 0.0)
        if added.any() and best_of([best_merits, with_added := merits(best + added)]):
            best, best_merits = best + added, with_added
    return best


class Teachers:
    """The logits that the agent should give. `lessons` has a row of weights for each warehouse."""

    def __init__(self, policy: Any, lessons: Array, sample: Decisions) -> None:
        """Scale each lesson so that its mean lead in `sample` equals the agent's."""
        self.original = deepcopy(policy)
        self.lessons = torch.tensor(lessons, dtype=torch.float32, device=sample.device)
        warehouses = np.arange(len(sample.kinds)) // sample.shape[1]
        for lesson in np.unique(lessons, axis=0):
            (taught_warehouses,) = np.nonzero((lessons == lesson).all(axis=1))
            (numbers,) = np.nonzero(np.isin(warehouses, taught_warehouses))
            for part in sample.by_kind(numbers[np.argsort(sample.kinds[numbers], kind="stable")]):
                if (weights := self.lessons[taught_warehouses[0], part.span]).any():
                    by_agent, by_scorer = self.original.logits_of(part), part.rows @ weights
                    factor = mean_lead(by_agent, part) / mean_lead(by_scorer, part)
                    self.lessons[taught_warehouses, part.span] *= factor

    def logits(self, part: OneKind, warehouses: Array) -> Tensor:
        weights = self.lessons[warehouses, part.span]
        taught = (part.rows @ weights[..., None])[..., 0].masked_fill(~part.valid, MASKED)
        return taught.where(weights.any(1, keepdim=True), self.original.logits_of(part))


def mean_lead(scores: Tensor, part: OneKind) -> float:
    """The mean lead of the best candidate over the second best, where there is a choice."""
    if not (has_choice := part.valid.sum(1) > 1).any():
        return 1.0
    best = scores.masked_fill(~part.valid, MASKED)[has_choice].topk(2).values
    return max(float((best[:, 0] - best[:, 1]).mean()), 1e-6)


def distil(
    model: PPO,
    config: TrainingConfig,
    scenarios: Sequence[Scenario],
    lessons: Sequence[Array],
    report: Report,
) -> None:
    """Train the model's actor on its own episodes. A scenario's lesson may be all zero."""
    settings, collector = config.distillation, CompiledCollector(config, scenarios)
    policy: Any = model.policy
    teachers: Teachers | None = None
    by_warehouse = np.repeat(lessons, [part.stop - part.start for part in collector.shares], axis=0)
    generator = np.random.default_rng([config.seed, config.steps])
    collector.start(TRAINING_SEEDS[generator.integers(len(TRAINING_SEEDS) - config.ppo.envs)])
    optimizer = policy.optimizer_class(policy.mlp_extractor.parameters(), lr=settings.learning_rate)
    try:
        for done in range(0, settings.steps, config.ppo.envs * config.ppo.rollout_steps):
            report(done / settings.steps)
            optimizer.param_groups[0]["lr"] = settings.learning_rate * (1 - done / settings.steps)
            collector.collect(model, Event())
            decisions = model.rollout_buffer.decisions  # type: ignore[attr-defined]
            with torch.no_grad():
                teachers = teachers or Teachers(policy, by_warehouse, decisions)
            shuffled = generator.permutation(len(decisions.kinds))
            for numbers in np.array_split(shuffled, max(len(shuffled) // config.ppo.minibatch, 1)):
                optimizer.zero_grad()
                cross_entropy(policy, teachers, decisions, numbers).backward()
                optimizer.step()
    finally:
        collector.stop()


def cross_entropy(policy: Any, teachers: Teachers, decisions: Decisions, numbers: Array) -> Tensor:
    numbers = numbers[np.argsort(decisions.kinds[numbers], kind="stable")]
    parts = decisions.by_kind(numbers)
    ends = np.cumsum([len(part.rows) for part in parts])[:-1]
    with torch.no_grad():
        wanted = map(teachers.logits, parts, np.split(numbers // decisions.shape[1], ends))
        targets = torch.cat(list(wanted)).softmax(1)
    logits = torch.cat([policy.logits_of(part) for part in parts])
    return torch.nn.functional.cross_entropy(logits, targets)
