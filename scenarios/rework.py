"""Inspection with rework in the gearbox cell, where some machines spoil more parts than others."""

import fjsp_sim as fs


class Inspection(fs.Behaviour):
    """A part is gauged on its machine, and worked on again for as long as it fails."""

    def __init__(self, reject_rates, gauging, rework_share):
        self.reject_rates, self.gauging, self.rework_share = reject_rates, gauging, rework_share

    def around_operation(self, shop, task, proceed):
        yield from proceed()
        if task.machine not in self.reject_rates:
            return
        # A stream for each operation, so that every schedule meets the same luck.
        luck = shop.random(task.job, task.operation)
        task.duration *= self.rework_share
        while True:
            began = shop.env.now
            yield shop.env.timeout(self.gauging)
            shop.record("inspection", began, task)
            if luck.random() >= self.reject_rates[task.machine]:
                return
            shop.measure("reworks")
            yield from proceed()


def reworks(outcome):
    """How many times a part was rejected: try --objectives makespan,reworks."""
    return outcome.measure("reworks")


rates = {"lathe": 0.3, "mill-turn": 0.04, "hobber": 0.15, "grinder": 0.2}
inspection = Inspection(rates, gauging=3, rework_share=0.6)
scenario = fs.read("gearbox").extend(behaviours=[inspection], objectives=[reworks])
