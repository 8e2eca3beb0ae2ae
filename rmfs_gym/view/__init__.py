"""Visualisation: scenes, which are drawn as frames or text, and traces of episodes."""
