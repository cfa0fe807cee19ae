# N-MOSFJ under other readings of the paper's unclear places
format: 1
name: Readings of the N-MOSFJ paper
seeds: 5
budget: {generations: 500}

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
  - {name: nmosfj-threshold, algorithm: nmosfj, arguments: {threshold: population}}
  - {name: nmosfj-cei, algorithm: nmosfj, arguments: {survival: cei}}
  - {name: nmosfj-machines, algorithm: nmosfj, arguments: {machine_mutation: true}}
  - {name: nsga2-paper, algorithm: nsga2, arguments: {operators: paper}}
  - {name: ga-paper, algorithm: ga, arguments: {operators: paper}}
  - nsga2
  - ga

comparisons:
  The readings: [nmosfj, nmosfj-threshold, nmosfj-cei, nmosfj-machines]
  Children against equation 19: [nmosfj-threshold, nsga2-paper, ga-paper]
  Survival by CEI: [nmosfj-cei, nsga2-paper, ga-paper]
  Machine mutation, against the paper's operators: [nmosfj-machines, nsga2-paper, ga-paper]
  Machine mutation, against standard operators: [nmosfj-machines, nsga2, ga]
