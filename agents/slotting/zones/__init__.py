"""The sizes of the zones A, B and C: chapter 3 of Silva's thesis."""
