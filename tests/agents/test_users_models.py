"""A model scores in `evaluate` what it scores in its own loop, or is refused with the way."""

import shutil
import subprocess
import sys

import gymnasium as gym
import numpy as np
import pytest
import torch
from gymnasium.wrappers import FrameStackObservation, NormalizeObservation
from sb3_contrib import MaskablePPO, RecurrentPPO
from stable_baselines3 import PPO
from stable_baselines3.common.monitor import Monitor
from stable_baselines3.common.vec_env import DummyVecEnv, VecEnvWrapper, VecFrameStack, VecNormalize

from rmfs_agents import CandidatePolicy, WarehouseVecEnv, evaluate
from rmfs_agents.runs.folder import BEST
from rmfs_agents.runs.shipped import TRAINED
from rmfs_gym import InputError, InputWarning, load_scenario

BRIEF = load_scenario("realtime-small", {"warmup_h": 0, "measured_h": 0.3})
V0, V1 = "RMFS-Realtime-v0", "RMFS-Realtime-v1"
STORAGE = {"decisions": ["storage"], "rules": "fcfs/age/nearest"}


class FirstTwo(gym.ActionWrapper):
    def __init__(self, env):
        super().__init__(env)
        self.action_space = gym.spaces.Discrete(2)

    def action(self, action):
        return 1 - action


class Doubled(VecEnvWrapper):
    def reset(self):
        return 2 * self.venv.reset()

    def step_wait(self):
        observations, *rest = self.venv.step_wait()
        return 2 * observations, *rest


def dummy(wrap=lambda env: env, name=V0, **settings):
    return DummyVecEnv([lambda: wrap(Monitor(gym.make(name, scenario=BRIEF, **settings)))])


def frozen(env):
    env = NormalizeObservation(env)
    env.reset(seed=9)
    for _ in range(50):
        env.step(0)
    env.update_running_mean = False
    return env


def trained(envs, algorithm=PPO, policy="MlpPolicy"):
    return algorithm(policy, envs, n_steps=32, batch_size=32, n_epochs=1, seed=0).learn(32)


def own_loop(model, envs, seed):
    if normaliser := model.get_vec_normalize_env():
        normaliser.training = False
    envs.seed(seed)
    observations, state, done = envs.reset(), None, np.ones(1, bool)
    while True:
        masks = envs.env_method("action_masks") if isinstance(model, MaskablePPO) else None
        more = {"action_masks": np.array(masks)} if masks else {}
        actions, state = model.predict(observations, state, done, deterministic=True, **more)
        observations, _, done, infos = envs.step(actions)
        if done[0]:
            return infos[0]["measures"]["energy_kj"]


def evaluated(model):
    return evaluate({"mine": model}, BRIEF, episodes=2).values("mine", "energy_kj")


CASES = {
    "storage alone": lambda: trained(dummy(**STORAGE)),
    "version 1": lambda: trained(dummy(name=V1, candidates=9)),
    "entities": lambda: trained(dummy(name=V1, observation="entities"), policy="MultiInputPolicy"),
    "normalised": lambda: trained(VecNormalize(WarehouseVecEnv(V0, 1, scenario=BRIEF))),
    "stacked": lambda: trained(VecFrameStack(VecNormalize(dummy()), 3)),
    "recurrent": lambda: trained(dummy(), RecurrentPPO, "MlpLstmPolicy"),
    "masked": lambda: trained(dummy(frozen), MaskablePPO),
    "wrapped": lambda: trained(dummy(lambda e: FirstTwo(FrameStackObservation(e, 2)), **STORAGE)),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_a_model_scores_as_in_its_own_loop(case):
    model = CASES[case]()
    found = evaluated(model)
    assert found == [own_loop(model, model.get_env(), seed) for seed in range(2)]


@pytest.mark.slow
def test_a_saved_model_remembers_its_decisions(tmp_path):
    (model := trained(dummy(**STORAGE))).save(tmp_path / "model")
    loaded = PPO.load(tmp_path / "model")
    assert evaluated(loaded) == evaluated(model)
    loaded.action_space = gym.spaces.Discrete(16)
    with pytest.warns(InputWarning, match="takes all decisions"):
        assert evaluated(loaded) != evaluated(model)


@pytest.mark.parametrize("case", ["normalised", "stacked", "masked", "wrapped"])
@pytest.mark.filterwarnings("ignore::rmfs_gym.InputWarning")
def test_a_saved_model_needs_its_wrappers_back(case, tmp_path):
    (model := CASES[case]()).save(tmp_path / "model")
    with pytest.raises(InputError, match=r"load\(path, env="):
        evaluated(type(model).load(tmp_path / "model"))
    assert evaluated(type(model).load(tmp_path / "model", model.get_env())) == evaluated(model)


def test_an_unknown_batch_wrapper_is_refused():
    with pytest.raises(InputError, match=r"Doubled.*Gymnasium wrapper"):
        evaluated(trained(Doubled(dummy())))


@pytest.mark.parametrize(
    "envs", [lambda: VecNormalize(dummy()), lambda: dummy(NormalizeObservation)]
)
def test_the_network_keeps_its_mask_on_normalised_observations(envs):
    policy = PPO(CandidatePolicy, envs := envs()).policy
    observations, empty_rows = envs.reset(), 0
    for step in range(300):
        chances = policy.get_distribution(torch.as_tensor(observations)).distribution.probs
        mask = envs.env_method("action_masks")[0]
        assert ((chances[0] > 0).numpy() == mask).all()
        observations, empty_rows = envs.step(np.array([step % 3]))[0], empty_rows + (~mask).sum()
    assert empty_rows > 100


def test_a_function_may_answer_as_predict_does():
    assert evaluated(lambda question: np.array(0)) == evaluated(lambda question: 0)


def test_numpy_integers_are_seeds():
    last = evaluate("greedy", BRIEF, episodes=np.int8(2), seed=np.int32(999_999_998))
    assert list(last.seeds) == [999_999_998, 999_999_999]
    envs, plain = (WarehouseVecEnv(V0, 3, scenario=BRIEF) for _ in range(2))
    envs.seed(np.uint8(255)), plain.seed(255)
    assert (envs.reset() == plain.reset()).all()


def test_a_zip_of_sb3_points_to_a_module(rmfs, tmp_path):
    trained(dummy()).save(tmp_path / "model")
    message = rmfs("evaluate --policy model.zip", status=2)
    assert "module:name" in message
    assert "damaged" not in message


@pytest.mark.slow
def test_a_loaded_agent_outlives_its_file(tmp_path):
    shutil.copy(TRAINED / "ppo-energy" / BEST, tmp_path / BEST)
    code = f"""
import gymnasium as gym, rmfs_agents, rmfs_gym
agent = rmfs_agents.load_agent('{BEST}', gym.make('{V0}'))
open('{BEST}', 'w').close()
print(sum(float(t.sum()) != 0 for s in agent.policy.optimizer.state.values() for t in s.values()))
"""
    assert int(subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path)) > 0


@pytest.mark.slow
def test_a_sweep_notices_new_weights(rmfs, tmp_path):
    (tmp_path / "weighted.py").write_text(
        "import pathlib\nROW = int(pathlib.Path('weights.txt').read_text())\n"
        "def policy(question): return min(ROW, len(question.candidates) - 1)\n"
    )
    (tmp_path / "grid.yaml").write_text(
        "scenario: realtime-small\noverrides: {measured_h: 0.3}\nepisodes: 2\n"
        "policies: ['weighted:policy']\n"
    )
    (tmp_path / "weights.txt").write_text("0")
    assert rmfs("sweep grid.yaml") == rmfs("sweep grid.yaml")
    (tmp_path / "weights.txt").write_text("1")
    assert "no longer gives" in rmfs("sweep grid.yaml", status=2)
