# The shipped agent for the fewest kJ a unit.
scenario: realtime-lean
reward: energy
