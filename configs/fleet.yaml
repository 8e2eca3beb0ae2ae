# Learn how to split workers and robots as peaks come and go. Rules take all other decisions.
scenario: realtime-peak
decisions: [fleet]
reward: cost
steps: 400000
ppo: {envs: 32, rollout_steps: 128, minibatch: 512, epochs: 4, gamma: 0.98}   # a step is 5 minutes
validation: {every_steps: 100000, episodes: 16}
