# The shipped agent for wave picking with the least energy.
scenario: wave-medium
reward: energy
ppo: {envs: 128, rollout_steps: 256, epochs: 2, gamma: 1, gae_lambda: 0.99}
validation: {every_steps: 250000, episodes: 64}
