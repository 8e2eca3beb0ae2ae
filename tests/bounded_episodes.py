"""Play random episodes of every environment. `test_bounds.py` runs this with bounds checked.

The argument is a folder for order files. The output has a line of counts for each environment.
"""

import json
import sys
from collections import Counter
from pathlib import Path

import numpy as np
from random_episodes import Episode

from rmfs_agents.playing.lookahead import Budget, Lookahead
from rmfs_agents.tuned.scorer import LinearScorer
from rmfs_gym.decisions.copies import empty_like, fork_into
from rmfs_gym.envs import ENVIRONMENTS

SEEDS = range(120)
"""With so many, every path planner meets both an agent and the rules."""
ONE = np.zeros(1, int)


def is_overrun_caught(env, folder, past_the_end):
    """Make a kernel look up the chosen option just outside the table of options."""
    batch = Episode.draw(env.id, 0, folder).batch
    batch.reset([0])
    batch.state.candidates[:] = batch.state.options.shape[1] if past_the_end else -1
    try:
        batch.step(0)
    except IndexError:
        return True
    return False


def play(env, episode):
    batch, counts, lookahead = episode.batch, Counter(), None
    if env.searched and batch.decisions:
        lookahead = Lookahead(LinearScorer(env.first_weights), env, None, Budget(rollouts=1))
        lookahead.begin(batch, [episode.seed])
    # Now and then a second episode starts on what the first has left in the arrays.
    for _ in range(2 if episode.seed % 7 == 0 else 1):
        counts["episodes"] += 1
        for _ in episode.choices():
            counts["decisions"] += 1
            if lookahead and counts["decisions"] % 50 == 0:
                lookahead.outcomes(batch, ONE, batch.masks() & (np.arange(batch.candidates) < 2))
                counts["rollouts"] += 1
    return counts


def play_forks_with_all_candidates(env, episode):
    batch = env.make_batch(episode.batch.scenario, 1, candidates="all")
    batch.reset([episode.seed])
    for step in range(60):
        if step % 20 == 0:
            original, batch = batch, empty_like(batch, 1)
            fork_into(batch, original, 0, [step])
        batch.step(step % batch.state.turn["candidates"][0])


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    for env in ENVIRONMENTS.values():
        counts = Counter(caught=sum(is_overrun_caught(env, folder, end) for end in (True, False)))
        for seed in SEEDS:
            print(env.id, "seed", seed, file=sys.stderr)
            counts.update(play(env, episode := Episode.draw(env.id, seed, folder)))
            if seed % 6 == 0:
                play_forks_with_all_candidates(env, episode)
        print(json.dumps({"id": env.id, **counts}))
