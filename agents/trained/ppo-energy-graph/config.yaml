version: 1
method: ppo
env: RMFS-Realtime-v1
scenario: scenario.yaml
scenarios:
- scenarios/1.yaml
- scenarios/2.yaml
- scenarios/3.yaml
overrides: {}
reward: energy
decisions:
- order
- pod
- storage
- restock
rules: pod-match/nearest/nearest,fleet=demand-dependent
candidates: 16
observation: graph
steps: 11000000
seed: 0
test_episodes: 0
ppo:
  envs: 128
  rollout_steps: 128
  minibatch: 512
  epochs: 1
  learning_rate: 0.002
  optimizer: soap
  gamma: 0.995
  gae_lambda: 0.95
  clip_range: 0.2
  entropy: 0.005
  final_entropy: 0.0
  width: 32
  head_start: 0.0
  sharpness: 1.0
  imitation: 0.0
  anchor: 0.0
  credit: station
  storage_credit: 4.0
  shaped_time: false
  staggered_starts: true
  sampling: torch
  network: graph
  graph_width: 16
  graph_layers: 2
  warm_start: ppo-energy-mixed
  device: cpu
tuning:
  population: 24
  spread: 0.5
  variations: []
  decisions_per_step: 12.0
adaptation:
  variations: {}
  reward: null
  generations: 20
  spread: 4.0
validation:
  every_steps: 2000000
  episodes: 8
