version: 1
method: tuned
scenario: scenario.yaml
overrides: {}
reward: energy
decisions:
- order
- pod
- storage
rules: pod-match/nearest/nearest
candidates: 16
steps: 1
seed: 1
test_episodes: 20
ppo:
  envs: 64
  rollout_steps: 512
  minibatch: 2048
  epochs: 1
  learning_rate: 0.001
  gamma: 0.999
  gae_lambda: 0.995
  clip_range: 0.2
  entropy: 0.0
  width: 32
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
