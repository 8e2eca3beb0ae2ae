"""The interface of a policy, and the one function that plays episodes with it."""
