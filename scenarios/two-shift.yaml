# A valve shop on two shifts, with dates, setups, transport, maintenance and breakdowns.
#
# Work begins on a Thursday, so whatever is not done by Friday night waits until Monday.
# The shop and its figures are made up.
format: 1
name: Two-shift valve shop
time_unit: min
start: 2027-01-07 06:00
costs: {tardiness: 1, earliness: 0.05}

machines:
  - name: saw
    shifts: [{days: [mon, tue, wed, thu, fri], from: "06:00", to: "14:00"}]
  - name: new-lathe
    shifts: &two-shifts                   # named here, and used again below
      - {days: [mon, tue, wed, thu, fri], from: "06:00", to: "14:00"}
      - {days: [mon, tue, wed, thu, fri], from: "14:30", to: "22:00"}
    first_setup: {steel: 15, stainless: 20, brass: 15}
    setups:                               # from family, to family
      steel: {stainless: 45, brass: 30}
      stainless: {steel: 15, brass: 30}
      brass: {steel: 25, stainless: 40}
  - name: old-lathe
    shifts: *two-shifts
    first_setup: {steel: 25, brass: 25}
    setups:
      steel: {brass: 50}
      brass: {steel: 40}
    failures:                             # between: minutes of processing
      between: {dist: exponential, mean: 500}
      repair: {dist: lognormal, mean: 50, sd: 30}
  - name: mill
    shifts: *two-shifts
    setups:
      steel: {stainless: 30, brass: 20}
      stainless: {steel: 10, brass: 20}
      brass: {steel: 20, stainless: 30}
    downtime: [[2027-01-08 06:00, 2027-01-08 08:30]]
    failures:
      between: {dist: weibull, shape: 1.5, scale: 1200}
      repair: {dist: lognormal, mean: 40, sd: 20}
  - name: drill
    shifts: *two-shifts
  - name: test-rig
    shifts: *two-shifts

transport:                                # from machine, to machine
  saw: {new-lathe: 5, old-lathe: 15}
  new-lathe: {mill: 5, drill: 10, test-rig: 15}
  old-lathe: {mill: 15, drill: 5, test-rig: 20}
  mill: {drill: 10, test-rig: 10}
  drill: {test-rig: 15}

jobs:
  - name: gate-valves
    family: steel
    due: 2027-01-07 16:00
    costs: {tardiness: 2}
    operations:
      - name: cut
        times:
          saw: 40
      - name: turn-body
        times:
          new-lathe: {dist: lognormal, mean: 140, sd: 21}
          old-lathe: {dist: lognormal, mean: 182, sd: 46}
      - name: mill-ports
        times:
          mill: {dist: lognormal, mean: 100, sd: 20}
      - name: turn-stem
        after: [cut]
        times:
          new-lathe: {dist: lognormal, mean: 63, sd: 9}
          old-lathe: {dist: lognormal, mean: 82, sd: 20}
      - name: pressure-test
        after: [mill-ports, turn-stem]
        times:
          test-rig: {dist: triangular, low: 56, mode: 72, high: 120}

  - name: dairy-valves
    family: stainless
    due: 2027-01-07 22:00
    costs: {tardiness: 3}
    operations:
      - name: cut
        times:
          saw: 50
      - name: turn-body
        times:
          new-lathe: {dist: lognormal, mean: 170, sd: 26}
      - name: mill-ports
        times:
          mill: {dist: lognormal, mean: 120, sd: 24}
      - name: turn-stem
        after: [cut]
        times:
          new-lathe: {dist: lognormal, mean: 76, sd: 11}
      - name: pressure-test
        after: [mill-ports, turn-stem]
        times:
          test-rig: {dist: triangular, low: 63, mode: 81, high: 135}

  - name: ball-valves
    family: brass
    due: 2027-01-07 19:00
    operations:
      - name: cut
        times:
          saw: 30
      - name: turn-body
        times:
          new-lathe: {dist: lognormal, mean: 110, sd: 16}
          old-lathe: {dist: lognormal, mean: 143, sd: 36}
      - name: mill-ports
        times:
          mill: {dist: lognormal, mean: 80, sd: 16}
      - name: turn-stem
        after: [cut]
        times:
          new-lathe: {dist: lognormal, mean: 50, sd: 7}
          old-lathe: {dist: lognormal, mean: 64, sd: 16}
      - name: pressure-test
        after: [mill-ports, turn-stem]
        times:
          test-rig: {dist: triangular, low: 49, mode: 63, high: 105}

  - name: check-valves
    family: steel
    release: 2027-01-07 12:00
    due: 2027-01-08 12:00
    operations:
      - name: cut
        times:
          saw: 35
      - name: turn-body
        times:
          new-lathe: {dist: lognormal, mean: 130, sd: 20}
          old-lathe: {dist: lognormal, mean: 169, sd: 42}
      - name: mill-ports
        times:
          mill: {dist: lognormal, mean: 90, sd: 18}
      - name: turn-stem
        after: [cut]
        times:
          new-lathe: {dist: lognormal, mean: 58, sd: 9}
          old-lathe: {dist: lognormal, mean: 76, sd: 19}
      - name: pressure-test
        after: [mill-ports, turn-stem]
        times:
          test-rig: {dist: triangular, low: 52, mode: 68, high: 112}

  - name: pipe-flanges
    family: steel
    due: 2027-01-07 22:00
    operations:
      - name: cut
        times:
          saw: 60
      - name: turn
        times:
          new-lathe: {dist: lognormal, mean: 160, sd: 24}
          old-lathe: {dist: lognormal, mean: 208, sd: 52}
      - name: drill
        times:
          drill: {dist: normal, mean: 150, sd: 15}
          mill: {dist: normal, mean: 90, sd: 9}

  - name: tank-flanges
    family: stainless
    due: 2027-01-08 10:00
    operations:
      - name: cut
        times:
          saw: 55
      - name: turn
        times:
          new-lathe: {dist: lognormal, mean: 150, sd: 22}
      - name: drill
        times:
          drill: {dist: normal, mean: 130, sd: 13}
          mill: {dist: normal, mean: 78, sd: 8}

  - name: hose-couplings
    family: brass
    due: 2027-01-07 12:00
    costs: {tardiness: 2}
    operations:
      - name: cut
        times:
          saw: 25
      - name: turn
        times:
          new-lathe: {dist: lognormal, mean: 100, sd: 15}
          old-lathe: {dist: lognormal, mean: 130, sd: 32}
      - name: drill
        times:
          drill: {dist: normal, mean: 90, sd: 9}
          mill: {dist: normal, mean: 54, sd: 5}

  - name: meter-unions
    family: brass
    release: 2027-01-08 06:00
    due: 2027-01-08 14:00
    operations:
      - name: cut
        times:
          saw: 30
      - name: turn
        times:
          new-lathe: {dist: lognormal, mean: 120, sd: 18}
          old-lathe: {dist: lognormal, mean: 156, sd: 39}
      - name: drill
        times:
          drill: {dist: normal, mean: 100, sd: 10}
          mill: {dist: normal, mean: 60, sd: 6}

  - name: hydraulic-manifolds
    family: steel
    due: 2027-01-07 14:00
    operations:
      - name: mill
        times:
          mill: {dist: lognormal, mean: 170, sd: 34}
      - name: drill
        times:
          drill: {dist: normal, mean: 160, sd: 16}
          mill: {dist: normal, mean: 96, sd: 10}
      - name: pressure-test
        times:
          test-rig: {dist: triangular, low: 42, mode: 54, high: 90}

  - name: dosing-manifolds
    family: stainless
    release: 2027-01-07 14:00
    due: 2027-01-08 14:00
    costs: {tardiness: 2}
    operations:
      - name: mill
        times:
          mill: {dist: lognormal, mean: 190, sd: 38}
      - name: drill
        times:
          drill: {dist: normal, mean: 140, sd: 14}
          mill: {dist: normal, mean: 84, sd: 8}
      - name: pressure-test
        times:
          test-rig: {dist: triangular, low: 49, mode: 63, high: 105}
