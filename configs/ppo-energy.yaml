# The shipped agent for the fewest kJ per unit.
scenario: realtime-lean
reward: energy
tuning:
  variations:   # so that it copes with large orders too
    - demand: {skus: 300, lines: {kind: geometric, mean: 4, high: 16}, popularity: {kind: abc, skew: 70}}
ppo.learning_rate: 0.0002   # PPO sees no such orders, and larger steps would spoil that
