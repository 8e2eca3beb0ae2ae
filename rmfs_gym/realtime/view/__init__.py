"""The real-time warehouse as a scene, and as a trace."""
