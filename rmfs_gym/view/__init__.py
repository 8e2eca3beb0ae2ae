"""A warehouse for the eye: scenes, which are drawn as frames or text, and traces of episodes."""
