# What `python train.py` does with no arguments. Every key is optional.
scenario: realtime-lean   # a preset, or a YAML file beside this one
reward: throughput
steps: 1000000
seed: 0
candidates: 16
test_episodes: 20         # for the closing table; 0 leaves it out

ppo:
  head_start: 3.5         # tune a linear scorer first, for 3.5 times as long as PPO then runs
  sharpness: 2
  envs: 64
  rollout_steps: 512
  minibatch: 2048
  epochs: 1
  learning_rate: 0.001    # falls linearly to zero
  gamma: 0.999            # for each decision
  gae_lambda: 0.995       # with less, the agent learns to put hard orders off
  clip_range: 0.2
  entropy: 0
  width: 32

validation:
  every_steps: 500000     # the best of these checkpoints is kept
  episodes: 8
