"""Which SKUs share a pod, and over how many pods each is spread. Simulation judges the result."""
