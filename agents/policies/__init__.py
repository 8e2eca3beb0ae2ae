"""Whatever can take a warehouse's decisions."""
