# The Markov decision process of Merschformann's thesis, on its small floor.
# On average, peaks last 3 h and are 12 h apart.
kind: allocation
