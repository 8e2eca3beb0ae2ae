"""Slotting: where should the goods go? Each problem has a folder with its searches and its job."""
