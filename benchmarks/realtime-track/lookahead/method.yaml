name: lookahead
policies: [lookahead]
trained_on: each task, also the held-out ones
training_time: that of tuned
