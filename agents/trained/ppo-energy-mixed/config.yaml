version: 1
method: ppo
env: RMFS-Realtime-v1
scenario: scenario.yaml
scenarios:
- scenarios/1.yaml
- scenarios/2.yaml
- scenarios/3.yaml
- scenarios/4.yaml
- scenarios/5.yaml
- scenarios/6.yaml
- scenarios/7.yaml
- scenarios/8.yaml
- scenarios/9.yaml
- scenarios/10.yaml
- scenarios/11.yaml
- scenarios/12.yaml
- scenarios/13.yaml
- scenarios/14.yaml
- scenarios/15.yaml
- scenarios/16.yaml
- scenarios/17.yaml
- scenarios/18.yaml
- scenarios/19.yaml
- scenarios/20.yaml
overrides: {}
reward: energy
decisions:
- order
- pod
- storage
- restock
- charge
rules: pod-match/nearest/nearest,fleet=demand-dependent
candidates: 16
observation: features
steps: 80000000
seed: 0
test_episodes: 20
ppo:
  envs: 160
  rollout_steps: 256
  minibatch: 1024
  epochs: 1
  learning_rate: 0.006
  optimizer: soap
  gamma: 0.995
  gae_lambda: 0.95
  clip_range: 0.2
  entropy: 0.02
  final_entropy: 0.0
  width: 32
  head_start: 0.0
  sharpness: 1.0
  imitation: 1.0
  anchor: 0.6
  credit: station
  storage_credit: 4.0
  shaped_time: true
  staggered_starts: true
  sampling: compiled
  network: candidates
  graph_width: 32
  graph_layers: 2
  warm_start: null
  device: cpu
tuning:
  population: 24
  spread: 0.5
  variations: []
  decisions_per_step: 12.0
adaptation:
  variations:
    crowding:
    - demand:
        skus: 10000
    - demand:
        skus: 200
        lines:
          kind: geometric
          mean: 4.5
          high: 16
        popularity:
          kind: abc
          skew: 65
    - demand:
        lines:
          mean: 3
          high: 6
    charge:
    - battery.chargers: 1
      warmup_h: 24
      measured_h: 24
    - battery.chargers: 1
      shifts.pause_h:
      - 22
      - 6
      warmup_h: 24
      measured_h: 24
  reward: null
  generations: 24
  spread: 4.0
distillation:
  variations:
  - demand.skus: 10000
  - demand:
      lines:
        mean: 3
        high: 6
  - demand:
      skus: 200
      lines:
        kind: geometric
        mean: 4.5
        high: 16
      popularity:
        kind: abc
        skew: 65
  - demand:
      skus: 60
      lines:
        kind: geometric
        mean: 2.5
        high: 8
      units:
        kind: geometric
        mean: 4
        high: 30
  - demand:
      skus: 100
      lines:
        kind: geometric
        mean: 2.5
        high: 8
      units:
        kind: geometric
        mean: 20
        high: 100
  - demand:
      skus: 1200
      lines:
        kind: geometric
        mean: 14
        high: 60
      units:
        kind: geometric
        mean: 6
        high: 60
  steps: 10000000
  learning_rate: 0.005
  episodes: 8
validation:
  every_steps: 8000000
  episodes: 3
