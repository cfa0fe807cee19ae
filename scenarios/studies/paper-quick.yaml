# A taste of the paper's experiment, in about a minute
format: 1
name: The N-MOSFJ paper's experiment, cut short
seeds: 5
budget: {generations: 60}

scenarios:
  - generate: {jobs: 3, operations: 3, machines: 4, dist: normal, seed: 1}
  - generate: {jobs: 30, operations: 3, machines: 8, dist: uniform, seed: 5}
  - generate: {jobs: 300, operations: 3, machines: 16, dist: exponential, seed: 9}

algorithms:
  - nmosfj
  - {name: nsga2-paper, algorithm: nsga2, arguments: {operators: paper}}
  - {name: ga-paper, algorithm: ga, arguments: {operators: paper}}
  - nsga2
  - ga
  - {name: nmosfj-plus-1s, algorithm: nmosfj-plus, budget: {time_limit: 1}}

comparisons:
  The paper's operators: [nmosfj, nsga2-paper, ga-paper]
  Standard operators, and nmosfj-plus: [nmosfj, nsga2, ga, nmosfj-plus-1s]
