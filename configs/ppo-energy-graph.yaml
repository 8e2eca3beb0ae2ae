# The shipped graph agent for the least energy per unit. It starts as ppo-energy-mixed plays.
env: RMFS-Realtime-v1
reward: energy
rules: pod-match/nearest/nearest,fleet=demand-dependent   # for scenarios in which workers change sides
steps: 11000000
ppo:
  network: graph
  graph_width: 16
  warm_start: ppo-energy-mixed
  envs: 128
  rollout_steps: 128
  minibatch: 512
  optimizer: soap
  learning_rate: 0.002
  gamma: 0.995
  gae_lambda: 0.95
  entropy: 0.005
  final_entropy: 0
  staggered_starts: true
  storage_credit: 4
validation: {every_steps: 2000000, episodes: 8}
scenarios:
  - realtime-lean
  - {warmup_h: 60}
  - demand: {lines: {mean: 3, high: 6}}
