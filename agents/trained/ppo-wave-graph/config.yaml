version: 1
method: ppo
env: RMFS-Wave-v0
scenario: scenario.yaml
scenarios: []
overrides: {}
reward: energy
decisions:
- order
- pod
- storage
rules: pod-match/nearest/nearest
candidates: 16
observation: graph
steps: 6000000
seed: 0
test_episodes: 0
ppo:
  envs: 128
  rollout_steps: 128
  minibatch: 1024
  epochs: 1
  learning_rate: 0.002
  optimizer: soap
  gamma: 1.0
  gae_lambda: 0.85
  clip_range: 0.2
  entropy: 0.005
  final_entropy: 0.0
  width: 32
  head_start: 0.0
  sharpness: 2.0
  imitation: 0.0
  anchor: 0.0
  credit: wave
  storage_credit: 1.0
  shaped_time: false
  staggered_starts: false
  sampling: torch
  network: graph
  graph_width: 32
  graph_layers: 3
  warm_start: runs/wave-graph-start
  device: cpu
tuning:
  population: 24
  spread: 0.5
  variations: []
  decisions_per_step: 6.5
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
  every_steps: 500000
  episodes: 48
