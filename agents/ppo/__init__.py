"""Stable-Baselines3 PPO with a network that scores candidates."""
