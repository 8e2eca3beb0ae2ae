# PPO from random weights on realtime-lean, with no scorer and no teacher. Choose the aim with --reward.
env: RMFS-Realtime-v1
steps: 20000000
ppo:
  head_start: 0
  sampling: compiled
  envs: 128
  rollout_steps: 256
  minibatch: 1024
  epochs: 1
  optimizer: soap
  learning_rate: 0.006
  gamma: 0.995
  gae_lambda: 0.95
  entropy: 0.02
  final_entropy: 0
  staggered_starts: true
  storage_credit: 4
  shaped_time: true
validation.every_steps: 2000000
