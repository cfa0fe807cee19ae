# The paper's populations and generations, in every combination
format: 1
name: The N-MOSFJ paper's grid
seeds: 5
grid: {population: [10, 50, 100], generations: [10, 100, 500]}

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
