"""A linear scorer on the features that agents see, fitted by CMA-ES."""
