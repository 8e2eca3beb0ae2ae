version: 1
scenario: wave-tiny
overrides: {waves: 3}
episodes: 2
training: {method: tuned, steps: 1, ppo.head_start: 0, tuning.population: 4, validation.episodes: 1}
training_seeds: [0, 1]
