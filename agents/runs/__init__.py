"""What all training methods share: the settings, the run folder and validation."""
