# The experiment of Li and Tang (2025), and the same at equal evaluations and equal time
format: 1
name: The N-MOSFJ paper's experiment
seeds: 10
budget: {generations: 500}   # Every population is the default, 50.

scenarios:
  - generate: {jobs: 3, operations: 3, machines: 4, dist: normal, seed: 1}
  - generate: {jobs: 3, operations: 3, machines: 4, dist: uniform, seed: 2}
  - generate: {jobs: 3, operations: 3, machines: 4, dist: exponential, seed: 3}
  - generate: {jobs: 30, operations: 3, machines: 8, dist: normal, seed: 4}
  - generate: {jobs: 30, operations: 3, machines: 8, dist: uniform, seed: 5}
  - generate: {jobs: 30, operations: 3, machines: 8, dist: exponential, seed: 6}
  - generate: {jobs: 300, operations: 3, machines: 16, dist: normal, seed: 7}
  - generate: {jobs: 300, operations: 3, machines: 16, dist: uniform, seed: 8}
  - generate: {jobs: 300, operations: 3, machines: 16, dist: exponential, seed: 9}

algorithms:
  - nmosfj
  - {name: nsga2-paper, algorithm: nsga2, arguments: {operators: paper}}
  - {name: ga-paper, algorithm: ga, arguments: {operators: paper}}
  - nsga2
  - ga
  # In 500 generations the baselines score 25,050 schedules, and N-MOSFJ far more.
  - {name: nmosfj-25050, algorithm: nmosfj, budget: {evaluations: 25050}}
  # Local search cannot be counted in evaluations, so nmosfj-plus is compared by time alone.
  - {name: nmosfj-plus-2s, algorithm: nmosfj-plus, budget: {time_limit: 2}}
  - {name: nsga2-2s, algorithm: nsga2, budget: {time_limit: 2}}
  - {name: ga-2s, algorithm: ga, budget: {time_limit: 2}}

comparisons:
  Equal generations, the paper's operators: [nmosfj, nsga2-paper, ga-paper]
  Equal evaluations, the paper's operators: [nmosfj-25050, nsga2-paper, ga-paper]
  Equal generations, standard operators: [nmosfj, nsga2, ga]
  Equal evaluations, standard operators: [nmosfj-25050, nsga2, ga]
  Equal time: [nmosfj-plus-2s, nsga2-2s, ga-2s]
