"""What an agent of `RMFS-Realtime-v1` sees."""
