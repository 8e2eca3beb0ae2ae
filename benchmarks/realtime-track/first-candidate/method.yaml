name: first-candidate
policies: [first-candidate]
trained_on: nothing
training_time: none
