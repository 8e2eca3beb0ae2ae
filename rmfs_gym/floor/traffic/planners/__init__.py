"""The path planners of chapter 3 of Merschformann's thesis. Each plans the robots at a tick."""
