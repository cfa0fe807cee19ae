format: 1
seeds: 1
budget: {generations: 2}
scenarios:
  - generate: {jobs: 2, operations: 3, machines: 2, dist: normal, seed: 1}
algorithms:
  - {algorithm: nsga2, arguments: {population: 4}}
