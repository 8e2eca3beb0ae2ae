# A sweep over training settings: two agents for each discount, beside the best rule.
scenario: realtime-small
policies: [best-rule]
training: {steps: 200000, ppo.envs: 32}
training_seeds: [0, 1]
grid:
  ppo.gamma: [0.95, 0.99]
