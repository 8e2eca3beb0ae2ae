# Learn which pods to move at night. Rules take all other decisions.
scenario: scenarios/night-sorting.yaml
overrides: {measured_h: 40}
decisions: [move]
rules: fcfs/nearest/nearest
reward: sorting
steps: 150000
ppo: {envs: 16, rollout_steps: 256, minibatch: 512, gamma: 0.5}   # a move pays at once
validation: {every_steps: 50000, episodes: 2}
test_episodes: 0   # finding best-rule on this floor takes long; benchmarks/repositioning.py compares
