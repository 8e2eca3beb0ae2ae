# The linear scorer alone, in the computing time that ppo-throughput.yaml takes.
method: tuned
scenario: realtime-lean
reward: throughput
