# How many robots does each policy need? Put your own scenario here.
scenario: realtime-lean
policies: [pod-match/age/nearest, pod-match/nearest/nearest, fcfs/nearest/nearest]
episodes: 5
grid:
  fleet.robots: [3, 4, 5, 6, 7, 9, 11]
