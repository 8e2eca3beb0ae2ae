version: 1
method: ppo
env: RMFS-Realtime-v1
scenario: scenario.yaml
scenarios: []
overrides: {}
reward: throughput
decisions:
- order
- pod
- storage
- restock
rules: pod-match/nearest/nearest
candidates: 16
observation: graph
steps: 256
seed: 0
test_episodes: 0
ppo:
  envs: 2
  rollout_steps: 128
  minibatch: 2048
  epochs: 1
  learning_rate: 0.003
  optimizer: adam
  gamma: 0.99
  gae_lambda: 0.85
  clip_range: 0.2
  entropy: 0.0
  final_entropy: null
  width: 4
  head_start: 0.0
  sharpness: 1.0
  imitation: 0.0
  anchor: 0.0
  credit: station
  storage_credit: 0.0
  shaped_time: false
  staggered_starts: false
  sampling: torch
  network: graph
  graph_width: 4
  graph_layers: 2
  warm_start: null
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
distillation:
  variations: []
  steps: 10000000
  learning_rate: 0.005
  episodes: 8
validation:
  every_steps: 1000000
  episodes: 1
