"""Observations of a warehouse: an agent's features, and an episode's measures."""
