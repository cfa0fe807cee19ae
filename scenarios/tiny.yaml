# The smallest useful shop, with comments: a file to start your own from.
#
#   fjsp-sim validate tiny.yaml
#   fjsp-sim optimise tiny.yaml
format: 1
name: Tiny shop
time_unit: min                            # s, min, h or d
costs: {tardiness: 1, earliness: 0.1}     # of each minute that a job ends late or early

machines: [saw, lathe, mill]

jobs:
  - name: shaft
    due: 55                               # minutes from the start
    operations:                           # each follows the one above
      - name: cut
        times: {saw: 10}                  # a fixed time
      - name: turn
        times:
          lathe: {dist: normal, mean: 25, sd: 4}
      - name: slot
        times:                            # either machine can do it; the schedule picks one
          mill: {dist: lognormal, mean: 15, sd: 4}
          lathe: {dist: lognormal, mean: 22, sd: 5}

  - name: flange
    release: 15                           # its material arrives then
    due: 60
    operations:
      - name: cut
        times: {saw: 8}
      - name: face
        times:
          lathe: {dist: triangular, low: 14, mode: 18, high: 28}
          mill: {dist: triangular, low: 20, mode: 25, high: 36}

  - name: bracket
    due: 50
    costs: {tardiness: 3}                 # this customer minds more
    operations:
      - name: cut-plate
        times: {saw: 12}
      - name: turn-pin
        after: []                         # starts a branch, which can run beside the first
        times:
          lathe: {dist: uniform, low: 8, high: 14}
      - name: drill-and-pin
        after: [cut-plate, turn-pin]      # waits for both branches
        times:
          mill: {dist: lognormal, mean: 24, sd: 6}
