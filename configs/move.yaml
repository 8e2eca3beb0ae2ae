# Learn which pods to move at night. Rules take all other decisions.
scenario: scenarios/night-sorting.yaml
overrides: {measured_h: 40}
decisions: [move]
rules: fcfs/nearest/nearest
reward: sorting
steps: 150000
ppo:   # a move pays at once
  {head_start: 0, envs: 16, rollout_steps: 256, minibatch: 512, epochs: 2, learning_rate: 0.002,
   gamma: 0.5, entropy: 0.003}
validation: {every_steps: 50000, episodes: 2}
test_episodes: 0   # finding best-rule on this floor takes long; benchmarks/repositioning.py compares
