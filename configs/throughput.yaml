# What `python train.py` does with no arguments. Every key is optional.
scenario: realtime-lean   # a preset, or a YAML file beside this one
reward: throughput
steps: 2000000
seed: 0
candidates: 16
test_episodes: 20         # for the closing table; 0 leaves it out

ppo:
  envs: 128
  rollout_steps: 128
  minibatch: 1024
  epochs: 2
  learning_rate: 0.002    # falls linearly to zero
  gamma: 0.99             # for each decision
  gae_lambda: 0.95
  clip_range: 0.2
  entropy: 0.003
  width: 32

validation:
  every_steps: 500000     # the best of these checkpoints is kept
  episodes: 8
