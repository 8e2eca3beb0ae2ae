# PPO from random weights on realtime-lean, with no scorer and no teacher. Choose the aim with --reward.
env: RMFS-Realtime-v1
steps: 20000000
ppo:
  head_start: 0
  sampling: compiled
  envs: 512
  rollout_steps: 64
  minibatch: 2048
  epochs: 2
  learning_rate: 0.002
  gamma: 0.995
  gae_lambda: 0.95
  entropy: 0.02
  final_entropy: 0
  staggered_starts: true
  later_trips: 1
validation.every_steps: 2000000
