"""One crane that carries every part between the machines of the gearbox cell."""

import simpy

import fjsp_sim as fs


class Crane(fs.Behaviour):
    """The machines stand in a row, as listed. The crane runs empty to a part, then carries it."""

    def __init__(self, time_per_bay, handling):
        self.time_per_bay, self.handling = time_per_bay, handling

    def on_start(self, shop):
        self.hook = simpy.Resource(shop.env)
        self.bays = {machine: bay for bay, machine in enumerate(shop.machines)}
        self.position = 0

    def between_operations(self, shop, move, proceed):
        source, target = self.bays[move.source], self.bays[move.machine]
        if source == target:
            return
        with self.hook.request() as turn:
            yield turn
            empty_run = self.time_per_bay * abs(source - self.position)
            yield shop.env.timeout(empty_run)
            handling = shop.draw(self.handling, move.job, move.after)
            move.duration = handling + self.time_per_bay * abs(target - source)
            yield from proceed()
            self.position = target
            shop.measure("crane_time", empty_run + move.duration)


def crane_time(outcome):
    """How long the crane was in use: try --objectives makespan,crane_time."""
    return outcome.measure("crane_time")


crane = Crane(time_per_bay=1, handling=fs.Triangular(3, 4, 8))
scenario = fs.read("gearbox").extend(behaviours=[crane], objectives=[crane_time])
