# Wave picking for the least energy.
scenario: wave-medium
reward: energy
steps: 4000000
