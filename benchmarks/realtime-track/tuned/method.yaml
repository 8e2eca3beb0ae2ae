name: tuned
policies: [tuned]
trained_on: each task, also the held-out ones
training_time: 1 to 3 min per task
