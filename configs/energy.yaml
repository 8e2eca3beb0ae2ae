# The fewest kJ for each unit picked.
scenario: realtime-lean
reward: energy
