# No shipped agent was trained with dispatch to any station, so that task's reference has an agent of its own.
# any-station.safetensors is this run's best.safetensors.
env: RMFS-Realtime-v1
reward: throughput
overrides: {fleet: {robots: 6, dispatch: any-station}, floor.pick_stations: 4}
steps: 10000000
test_episodes: 0
ppo:
  warm_start: ppo-throughput-mixed
  sampling: compiled
  envs: 128
  rollout_steps: 256
  minibatch: 1024
  epochs: 1
  optimizer: soap
  learning_rate: 0.004
  credit: warehouse
  gamma: 0.995
  gae_lambda: 0.95
  entropy: 0.01
  final_entropy: 0
  staggered_starts: true
  storage_credit: 4
  shaped_time: true
validation: {every_steps: 2000000, episodes: 4}
