"""Optimizers: a folder for each problem, and the MILP layer that they share."""
