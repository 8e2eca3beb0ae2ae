"""What every method of training has: its settings, its folder and its validation."""
