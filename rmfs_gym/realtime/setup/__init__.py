"""From a scenario to a batch's arrays, and from a seed to the start of an episode."""
