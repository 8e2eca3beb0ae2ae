# Each file is the best checkpoint of `python train.py configs/ppo-realtime.yaml --reward AIM --seed SEED`.
name: PPO from random weights
policies:
  - throughput-0.safetensors
  - throughput-1.safetensors
  - throughput-2.safetensors
  - energy-0.safetensors
  - energy-1.safetensors
  - energy-2.safetensors
trained_on: realtime-lean, with 3 seeds per aim
training_time: 7 to 10 min per agent
