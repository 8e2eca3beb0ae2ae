# Trains on the warehouses of the real-time track that are not held out, as a start for your own method.
# Choose the aim with --reward, and your own network with --set ppo.network=module:Class.
env: RMFS-Realtime-v1
steps: 2000000
ppo:
  head_start: 0
  envs: 112
  rollout_steps: 128
  minibatch: 1024
  optimizer: soap
  learning_rate: 0.006
  gamma: 0.995
  gae_lambda: 0.95
  entropy: 0.02
  final_entropy: 0
  staggered_starts: true
  storage_credit: 4
  shaped_time: true
validation: {every_steps: 1000000, episodes: 2}
scenario: realtime-lean
scenarios:
  - {demand.lines: {mean: 3, high: 6}}                                        # large-orders
  - realtime-failures                                                         # failures
  - realtime-makespan                                                         # makespan
  - {fleet: {robots: 6, dispatch: any-station}, floor.pick_stations: 4}       # any-station
  - traffic: reserved                                                         # traffic
    floor: {block_columns: 7, block_rows: 8, pick_stations: 3}
    stock.pods: 380
    fleet.robots: 7
  - realtime-battery                                                          # batteries
  - {warmup_h: 48}                                                            # long-run
