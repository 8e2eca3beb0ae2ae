"""A grid of evaluations or trainings, on local cores or on a Ray cluster."""
