"""The queueing network and the reallocation process of chapter 5 of Merschformann's thesis."""
