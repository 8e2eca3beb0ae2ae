"""The models and searches for one wave."""
