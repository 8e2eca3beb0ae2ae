version: 1
method: tuned
scenario: scenario.yaml
overrides: {}
reward: throughput
decisions:
- order
- pod
- storage
rules: pod-match/nearest/nearest
candidates: 16
steps: 256
seed: 0
test_episodes: 0
ppo:
  envs: 2
  rollout_steps: 128
  minibatch: 2048
  epochs: 1
  learning_rate: 0.001
  gamma: 0.999
  gae_lambda: 0.995
  clip_range: 0.2
  entropy: 0.0
  width: 4
  head_start: 0.0
  sharpness: 2.0
tuning:
  population: 4
  spread: 0.5
  variations: []
  decisions_per_step: 6.5
validation:
  every_steps: 500000
  episodes: 1
