"""Reports and replays, each one HTML file that works offline."""
