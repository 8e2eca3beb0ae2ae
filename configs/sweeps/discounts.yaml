# A sweep over training settings: two agents for each discount, beside the best rule.
scenario: realtime-small
policies: [best-rule]
training: {steps: 100000, ppo.envs: 32}
training_seeds: [0, 1]
grid:
  ppo.gamma: [0.99, 0.999]
