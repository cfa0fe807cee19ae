# A machining and assembly cell: twelve orders on six machines, with branching jobs.
#
# The mill-turn can stand in for the lathe, the machining centre and the hobber, but takes longer.
# Using it meets more due dates and adds to the load. The shop and its figures are made up.
format: 1
name: Gearbox cell
time_unit: min
costs: {tardiness: 1, earliness: 0.2}

machines: [lathe, mill-turn, machining-centre, hobber, grinder, assembly-bench]

jobs:
  - name: conveyor-gearbox
    due: 190
    costs: {tardiness: 2}
    operations:
      - name: mill-housing
        times:
          machining-centre: {dist: lognormal, mean: 42, sd: 8}
          mill-turn: {dist: lognormal, mean: 63, sd: 13}
      - name: bore-housing
        times:
          machining-centre: {dist: normal, mean: 25, sd: 3}
          mill-turn: {dist: normal, mean: 33, sd: 4}
          lathe: {dist: lognormal, mean: 43, sd: 11}
      - name: turn-shaft
        after: []
        times:
          lathe: {dist: lognormal, mean: 26, sd: 5}
          mill-turn: {dist: lognormal, mean: 34, sd: 5}
      - name: grind-shaft
        times:
          grinder: {dist: lognormal, mean: 18, sd: 5}
          lathe: {dist: lognormal, mean: 27, sd: 8}
      - name: turn-gear
        after: []
        times:
          lathe: {dist: lognormal, mean: 22, sd: 4}
          mill-turn: {dist: lognormal, mean: 28, sd: 4}
      - name: hob-gear
        times:
          hobber: {dist: normal, mean: 36, sd: 4}
          mill-turn: {dist: lognormal, mean: 65, sd: 13}
      - name: assemble
        after: [bore-housing, grind-shaft, hob-gear]
        times:
          assembly-bench: {dist: triangular, low: 31, mode: 40, high: 68}

  - name: mixer-gearbox
    due: 330
    costs: {tardiness: 2}
    operations:
      - name: mill-housing
        times:
          machining-centre: {dist: lognormal, mean: 55, sd: 11}
          mill-turn: {dist: lognormal, mean: 82, sd: 16}
      - name: bore-housing
        times:
          machining-centre: {dist: normal, mean: 33, sd: 4}
          mill-turn: {dist: normal, mean: 43, sd: 5}
          lathe: {dist: lognormal, mean: 56, sd: 14}
      - name: turn-shaft
        after: []
        times:
          lathe: {dist: lognormal, mean: 32, sd: 6}
          mill-turn: {dist: lognormal, mean: 42, sd: 6}
      - name: grind-shaft
        times:
          grinder: {dist: lognormal, mean: 22, sd: 6}
          lathe: {dist: lognormal, mean: 34, sd: 10}
      - name: turn-gear
        after: []
        times:
          lathe: {dist: lognormal, mean: 26, sd: 5}
          mill-turn: {dist: lognormal, mean: 34, sd: 5}
      - name: hob-gear
        times:
          hobber: {dist: normal, mean: 44, sd: 4}
          mill-turn: {dist: lognormal, mean: 79, sd: 16}
      - name: assemble
        after: [bore-housing, grind-shaft, hob-gear]
        times:
          assembly-bench: {dist: triangular, low: 38, mode: 50, high: 82}

  - name: hoist-gearbox
    release: 60
    due: 390
    costs: {tardiness: 3}
    operations:
      - name: mill-housing
        times:
          machining-centre: {dist: lognormal, mean: 48, sd: 10}
          mill-turn: {dist: lognormal, mean: 72, sd: 14}
      - name: bore-housing
        times:
          machining-centre: {dist: normal, mean: 29, sd: 3}
          mill-turn: {dist: normal, mean: 37, sd: 4}
          lathe: {dist: lognormal, mean: 49, sd: 12}
      - name: turn-shaft
        after: []
        times:
          lathe: {dist: lognormal, mean: 36, sd: 7}
          mill-turn: {dist: lognormal, mean: 47, sd: 7}
      - name: grind-shaft
        times:
          grinder: {dist: lognormal, mean: 25, sd: 6}
          lathe: {dist: lognormal, mean: 38, sd: 11}
      - name: turn-wheel
        after: []
        times:
          lathe: {dist: lognormal, mean: 30, sd: 6}
          mill-turn: {dist: lognormal, mean: 39, sd: 6}
      - name: hob-wheel
        times:
          hobber: {dist: normal, mean: 50, sd: 5}
          mill-turn: {dist: lognormal, mean: 90, sd: 18}
      - name: assemble
        after: [bore-housing, grind-shaft, hob-wheel]
        times:
          assembly-bench: {dist: triangular, low: 42, mode: 54, high: 90}

  - name: pump-drive
    due: 100
    costs: {tardiness: 2}
    operations:
      - name: mill-bracket
        times:
          machining-centre: {dist: lognormal, mean: 24, sd: 5}
          mill-turn: {dist: lognormal, mean: 36, sd: 7}
      - name: turn-shaft
        after: []
        times:
          lathe: {dist: lognormal, mean: 22, sd: 4}
          mill-turn: {dist: lognormal, mean: 29, sd: 4}
      - name: grind-shaft
        times:
          grinder: {dist: lognormal, mean: 16, sd: 4}
          lathe: {dist: lognormal, mean: 24, sd: 7}
      - name: assemble
        after: [mill-bracket, grind-shaft]
        times:
          assembly-bench: {dist: triangular, low: 21, mode: 27, high: 45}

  - name: winch-brake
    release: 90
    due: 270
    operations:
      - name: turn-drum
        times:
          lathe: {dist: lognormal, mean: 34, sd: 7}
          mill-turn: {dist: lognormal, mean: 44, sd: 7}
      - name: grind-drum
        times:
          grinder: {dist: lognormal, mean: 28, sd: 7}
      - name: mill-caliper
        after: []
        times:
          machining-centre: {dist: lognormal, mean: 30, sd: 6}
          mill-turn: {dist: lognormal, mean: 45, sd: 9}
      - name: assemble
        after: [grind-drum, mill-caliper]
        times:
          assembly-bench: {dist: triangular, low: 24, mode: 32, high: 52}

  - name: gear-coupling
    release: 30
    due: 220
    operations:
      - name: turn-blanks
        times:
          lathe: {dist: lognormal, mean: 24, sd: 5}
          mill-turn: {dist: lognormal, mean: 31, sd: 5}
      - name: hob-hub
        times:
          hobber: {dist: normal, mean: 28, sd: 3}
          mill-turn: {dist: lognormal, mean: 50, sd: 10}
      - name: bore-sleeve
        after: [turn-blanks]
        times:
          machining-centre: {dist: normal, mean: 20, sd: 2}
          mill-turn: {dist: normal, mean: 26, sd: 3}
          lathe: {dist: lognormal, mean: 34, sd: 8}
      - name: assemble
        after: [hob-hub, bore-sleeve]
        times:
          assembly-bench: {dist: triangular, low: 14, mode: 18, high: 30}

  - name: spare-pinion
    due: 110
    costs: {tardiness: 4}
    operations:
      - name: turn
        times:
          lathe: {dist: lognormal, mean: 16, sd: 3}
          mill-turn: {dist: lognormal, mean: 21, sd: 3}
      - name: hob
        times:
          hobber: {dist: normal, mean: 30, sd: 3}
      - name: grind-teeth
        times:
          grinder: {dist: lognormal, mean: 34, sd: 8}

  - name: ring-gear
    due: 240
    operations:
      - name: turn
        times:
          lathe: {dist: lognormal, mean: 30, sd: 6}
          mill-turn: {dist: lognormal, mean: 39, sd: 6}
      - name: hob
        times:
          hobber: {dist: normal, mean: 58, sd: 6}
          mill-turn: {dist: lognormal, mean: 104, sd: 21}
      - name: grind-teeth
        times:
          grinder: {dist: lognormal, mean: 52, sd: 13}
      - name: drill
        times:
          machining-centre: {dist: lognormal, mean: 16, sd: 3}
          mill-turn: {dist: lognormal, mean: 24, sd: 5}

  - name: splined-shaft
    release: 120
    due: 330
    operations:
      - name: turn
        times:
          lathe: {dist: lognormal, mean: 32, sd: 6}
          mill-turn: {dist: lognormal, mean: 42, sd: 6}
      - name: hob-spline
        times:
          hobber: {dist: normal, mean: 34, sd: 3}
          mill-turn: {dist: lognormal, mean: 61, sd: 12}
      - name: grind
        times:
          grinder: {dist: lognormal, mean: 30, sd: 8}
          lathe: {dist: lognormal, mean: 45, sd: 14}

  - name: worm-shaft
    release: 150
    due: 360
    operations:
      - name: turn
        times:
          lathe: {dist: lognormal, mean: 28, sd: 6}
          mill-turn: {dist: lognormal, mean: 36, sd: 5}
      - name: mill-thread
        times:
          machining-centre: {dist: lognormal, mean: 32, sd: 6}
          mill-turn: {dist: lognormal, mean: 48, sd: 10}
      - name: grind-thread
        times:
          grinder: {dist: lognormal, mean: 46, sd: 12}

  - name: bearing-housing
    due: 180
    operations:
      - name: mill
        times:
          machining-centre: {dist: lognormal, mean: 28, sd: 6}
          mill-turn: {dist: lognormal, mean: 42, sd: 8}
      - name: bore
        times:
          machining-centre: {dist: normal, mean: 22, sd: 3}
          mill-turn: {dist: normal, mean: 29, sd: 3}
          lathe: {dist: lognormal, mean: 37, sd: 9}
      - name: press-bearing
        times:
          assembly-bench: {dist: triangular, low: 10, mode: 13, high: 21}

  - name: motor-flange
    release: 180
    due: 330
    operations:
      - name: turn
        times:
          lathe: {dist: lognormal, mean: 20, sd: 4}
          mill-turn: {dist: lognormal, mean: 26, sd: 4}
      - name: drill
        times:
          machining-centre: {dist: lognormal, mean: 18, sd: 4}
          mill-turn: {dist: lognormal, mean: 27, sd: 5}
      - name: grind-face
        times:
          grinder: {dist: lognormal, mean: 18, sd: 4}
          lathe: {dist: lognormal, mean: 27, sd: 8}
