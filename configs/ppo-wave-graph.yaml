# The shipped graph agent for wave picking with the least energy. It goes on from
#   python train.py configs/ppo-wave-graph-start.yaml --out runs/wave-graph-start
scenario: wave-medium
reward: energy
steps: 6000000
ppo:
  network: graph
  graph_layers: 3
  warm_start: runs/wave-graph-start
  envs: 128
  rollout_steps: 128
  minibatch: 1024
  epochs: 1
  optimizer: soap
  learning_rate: 0.002
  gamma: 1
  gae_lambda: 0.85
  entropy: 0.005
  final_entropy: 0
  credit: wave
  storage_credit: 1
validation: {every_steps: 500000, episodes: 48}
