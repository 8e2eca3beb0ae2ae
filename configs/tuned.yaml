# The linear scorer alone, in the computing time that throughput.yaml takes.
method: tuned
scenario: realtime-lean
reward: throughput
