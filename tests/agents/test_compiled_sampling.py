"""The simulation samples what the environment would show, and PPO learns as from whole rows."""

from pathlib import Path
from threading import Event

import gymnasium as gym
import numpy as np
import pytest
import torch
from contract import SHORT
from scipy.special import softmax
from scipy.stats import chisquare

from rmfs_agents import train
from rmfs_agents.ppo.checkpoints import Checkpoint
from rmfs_agents.ppo.compact import Decisions, experience_for
from rmfs_agents.ppo.learner import Learner
from rmfs_agents.ppo.network import CandidatePolicy
from rmfs_agents.runs.config_files import read_config
from rmfs_gym.decisions.experience import sampled_row
from rmfs_gym.envs import ENVIRONMENTS

pytestmark = pytest.mark.slow
V1, WAVE, SIZE, STEPS = "RMFS-Realtime-v1", "RMFS-Wave-v0", 3, 300
ALONE = {"ppo.head_start": 0, "ppo.imitation": 0, "ppo.anchor": 0, "ppo.sampling": "compiled"}


def learner_for(env_id, **changes):
    sizes = {"ppo.envs": SIZE, "ppo.rollout_steps": STEPS}
    config = read_config(None, {"env": env_id, **SHORT[env_id], **ALONE, **sizes, **changes})
    scenario = config.load_scenario()
    learner = Learner(config.settled_for(scenario), [scenario], "cpu")
    for weights in learner.model.policy.parameters():
        torch.nn.init.normal_(weights, std=0.2)
    return learner


def sampled(learner, steps=STEPS):
    """The experience of the seeds from 0, and each step at which an episode ended."""
    batch = learner.collector.warehouses.groups[0].batch
    experience = experience_for(type(batch), SIZE, steps, batch.candidates)
    np.random.default_rng(0).random(out=experience.draws)
    batch.reset(range(SIZE))
    batch.set_scorer(*learner.model.policy.mlp_extractor.compiled())
    ends = {(index, experience.counts[index] - 1) for index in batch.sample_into(experience)}
    return experience, ends


def replayed(learner, experience):
    """The recorded rows, taken in Gymnasium: the observations, the terms, and the ends."""
    env = gym.make(learner.env.id, scenario=learner.collector.warehouses.groups[0].scenario)
    observations, terms, ends = [], [], set()
    for index in range(SIZE):
        observations.append(env.reset(seed=index)[0])
        for step, row in enumerate(experience.samples["row"][index, :-1]):
            observation, _, terminated, truncated, info = env.step(row)
            terms.append([info["terms"][name] for name in learner.env.batch_type.terms])
            if terminated or truncated:
                ends.add((index, step))
                observation, _ = env.reset()
            observations.append(observation)
    return torch.from_numpy(np.array(observations)), np.array(terms), ends


@pytest.mark.parametrize("env_id", ENVIRONMENTS)
def test_a_sampled_rollout_trains_the_network_as_the_environments_own_observations_would(env_id):
    learner = learner_for(env_id)
    (experience, ends), policy = sampled(learner), learner.model.policy
    observations, terms, expected_ends = replayed(learner, experience)
    assert ends == expected_ends != set()
    np.testing.assert_allclose(experience.terms.reshape(terms.shape), terms, atol=1e-9)

    decisions = Decisions(experience, learner.env.batch_type.spans(), torch.device("cpu"))
    order = np.argsort(decisions.kinds, kind="stable")
    rows = torch.tensor(decisions.taken[order], dtype=torch.int64)
    compact = policy.evaluate_actions(decisions.by_kind(order), rows)
    whole = CandidatePolicy.evaluate_actions(policy, observations[order], rows)
    gradients = [
        torch.autograd.grad(sum(part.mean() for part in outputs), list(policy.parameters()))
        for outputs in (compact, whole)
    ]
    close = {"atol": 2e-4, "rtol": 1e-3}
    torch.testing.assert_close(compact, whole, **close)
    torch.testing.assert_close(*gradients, **close)
    torch.testing.assert_close(decisions.log_probs[order, rows], whole[1], **close)
    values = torch.from_numpy(decisions.values_by(policy).ravel()[order])
    torch.testing.assert_close(values, whole[0][:, 0], **close)


def test_sampling_goes_on_after_a_warehouse_has_outgrown_its_arrays():
    """Replenishment fills these pods with ever more SKUs, until the table of holdings is full."""
    changes = {"stock.initial_fill": 0.3, "replenishment.kind": "thresholds"}
    learner = learner_for(V1, overrides=changes)
    batch = learner.collector.warehouses.groups[0].batch
    before, (experience, _) = batch.state.holdings.size, sampled(learner, 2000)
    assert batch.state.holdings.size > before
    _, terms, _ = replayed(learner, experience)
    np.testing.assert_allclose(experience.terms.reshape(terms.shape), terms, atol=1e-9)


def test_rows_are_sampled_by_the_softmax_of_their_scores():
    logits, draws = np.array([101, 99.5, 102, 100], np.float32), np.linspace(0, 1, 4000)
    counts = np.bincount([sampled_row.py_func(logits, 102.0, draw) for draw in draws])
    assert counts == pytest.approx(4000 * softmax(logits), abs=1.5)


def test_the_sampled_rows_follow_the_recorded_chances():
    learner = learner_for(V1)
    experience, _ = sampled(learner)
    decisions = Decisions(experience, learner.env.batch_type.spans(), torch.device("cpu"))
    chances = decisions.log_probs.exp().view(SIZE, STEPS + 1, -1)[:, :STEPS].double()
    taken = np.bincount(experience.samples["row"][:, :STEPS].ravel(), minlength=16)
    expected = chances.sum((0, 1)).numpy()
    assert chisquare(taken, expected * taken.sum() / expected.sum()).pvalue > 0.001


def test_in_waves_the_later_trips_lower_the_reward_of_their_step():
    def rewards_with(weight):
        learner = learner_for(WAVE, **{"ppo.storage_credit": weight, "ppo.sampling": "torch"})
        learner.collector.start(0)
        learner.give_credit(rollout := learner.collector.collect(learner.model, Event()))
        return learner.model.rollout_buffer.rewards, rollout.later_kj

    (charged, later_kj), (plain, _) = rewards_with(1), rewards_with(0)
    assert np.corrcoef((charged - plain)[later_kj != 0], later_kj[later_kj != 0])[0, 1] < -0.95


@pytest.mark.parametrize("sampling", ["torch", "compiled"])
def test_expected_drives_are_charged_to_the_storage_decision_alone(sampling):
    def rollout_with(weight):
        learner = learner_for(V1, **{"ppo.storage_credit": weight, "ppo.sampling": sampling})
        learner.collector.start(0)
        rollout = learner.collector.collect(learner.model, Event())
        learner.collector.stop()
        learner.give_credit(rollout)
        return learner, learner.model.rollout_buffer

    (learner, charged), (_, plain) = rollout_with(2), rollout_with(0)
    np.testing.assert_array_equal(charged.returns, plain.returns)
    env = gym.make(V1, scenario=learner.collector.warehouses.groups[0].scenario)
    observation, _ = env.reset(seed=0)
    drives = {"trip": 1, "next": 0.5, "waiting": 1, "popular": 2.5}  # As the manual gives them.
    columns = [learner.env.features.index(f"storage_{name}_min") for name in drives]
    further_min = []
    for row in charged.actions[:, 0, 0].astype(int):
        rows = observation[: 16 * len(learner.env.features)].reshape(16, -1)
        further_min.append((rows[row] - rows[0])[columns] @ [*drives.values()])
        observation, _, _, truncated, _ = env.step(row)
        observation = env.reset()[0] if truncated else observation
    charges, further_min = (plain.advantages - charged.advantages)[:, 0], np.array(further_min)
    price = charges @ further_min / (further_min @ further_min)
    assert price > 0
    assert charges == pytest.approx(price * further_min, abs=1e-4)


def test_shaped_time_leaves_out_the_handling_and_adds_half_of_the_driving():
    """Two steps with the same work, of which the second has one unit more and 4 kJ more.

    At 15 s per unit and 0.4 kJ per second, their times are 60 - 15 + 10 and 75 - 30 + 15 seconds.
    """
    learner = learner_for(V1, **{"ppo.shaped_time": True, "reward": "throughput"})
    names = learner.env.batch_type.terms
    steps = [(60, 1, 8), (75, 2, 12)]
    rows = [{"work": 1, "robot_s": time_s, "units": n, "energy_kj": kj} for time_s, n, kj in steps]
    terms = np.array([[[row.get(name, 0) for name in names] for row in rows]], float)
    times_s = np.array([55, 60])
    assert learner.rewards[0].update(terms)[0] == pytest.approx(1 - times_s / times_s.mean(), 1e-4)


def test_credit_by_wave_ends_with_each_wave():
    settings = {"ppo.credit": "wave", "ppo.sampling": "torch", "ppo.gamma": 1, "ppo.gae_lambda": 1}
    learner = learner_for("RMFS-Wave-v0", **settings, overrides={"waves": 50})
    learner.collector.start(0)
    learner.give_credit(learner.collector.collect(learner.model, Event()))
    buffer = learner.model.rollout_buffer
    elapsed = buffer.observations[:, 0, -1]
    first_waves = np.unique(elapsed)[:3]
    starts = [np.argmax(elapsed == wave) for wave in first_waves]
    sums = [buffer.rewards[elapsed == wave, 0].sum() for wave in first_waves]
    assert buffer.returns[starts, 0] == pytest.approx(sums, abs=1e-3)


def test_the_weights_do_not_depend_on_the_number_of_cores(tmp_path, monkeypatch):
    def weights(threads):
        monkeypatch.setenv("RMFS_THREADS", threads)
        sizes = {"ppo.envs": 100, "ppo.rollout_steps": 16, "validation.episodes": 1}
        settings = {**SHORT[V1], **sizes, "steps": 8000, "test_episodes": 0}
        config = Path(__file__).parents[2] / "configs/ppo-realtime.yaml"
        run = train(config, out=tmp_path / threads, **settings)
        return Checkpoint(run / "last.safetensors").part("policy.")

    torch.testing.assert_close(weights("1"), weights("3"), atol=0, rtol=0)


@pytest.mark.parametrize("sampling", ["torch", "compiled"])
def test_staggered_warehouses_do_not_age_together(sampling):
    def ages(is_staggered):
        settings = {"ppo.envs": 12, "ppo.rollout_steps": 32, "overrides": {"measured_h": 2}}
        settings |= {"ppo.sampling": sampling, "ppo.staggered_starts": is_staggered}
        learner = learner_for(V1, **settings)
        learner.collector.start(0)
        for _ in range(12):
            learner.collector.collect(learner.model, Event())
        learner.collector.stop()
        return learner.collector.warehouses.gathered(lambda group: group.batch.elapsed())

    assert ages(True).std() > 2 * ages(False).std()
