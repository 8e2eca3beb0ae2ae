"""A business case: storage, floor, stations and robots for a demand, and what they cost."""
