# The first stage of ppo-wave-graph.yaml: a graph agent for wave picking, from random weights.
scenario: wave-medium
reward: energy
steps: 11500000
ppo:
  network: graph
  graph_layers: 3
  envs: 64
  rollout_steps: 128
  minibatch: 512
  epochs: 1
  optimizer: soap
  learning_rate: 0.004
  gamma: 1
  gae_lambda: 0.85
  entropy: 0.02
  final_entropy: 0
  credit: wave
  storage_credit: 1
validation: {every_steps: 500000, episodes: 16}
