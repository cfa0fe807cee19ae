format: 1
name: Gear cell
time_unit: min
start: 2027-01-04 06:00
costs: {tardiness: 0.5, earliness: 0.25}
machines:
  - saw
  - name: mill
    setups: {steel: {alu: 12}, alu: {steel: 8}}
    first_setup: {steel: 5}
    downtime: [[120, 180], [2027-01-05 08:00, 2027-01-05 09:30]]
    shifts: [{days: [mon, tue, wed, thu, fri], from: "06:00", to: "22:00"}]
    failures: {between: {dist: exponential, mean: 600}, repair: {dist: lognormal, mean: 25, sd: 10}}
transport: {saw: {mill: 3}}
jobs:
  - name: shaft
    family: steel
    due: 240
    costs: {tardiness: 2}
    operations:
      - name: cut
        times: {saw: 10}
      - name: slot
        after: [cut]
        times: {mill: {dist: normal, mean: 30, sd: 5}, saw: 55}
  - name: cover
    release: 2027-01-04 07:00
    due: 2027-01-04 14:00
    operations:
      - {name: plate, family: alu, times: {saw: {dist: empirical, values: [4, 5.125, 9]}}}
      - {name: ring, after: [], times: {saw: {dist: pert, low: 2, mode: 3, high: 7}}}
      - {name: join, after: [plate, ring], times: {mill: {dist: weibull, shape: 2, scale: 9}}}
