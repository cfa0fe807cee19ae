"""N-MOSFJ with stronger parts."""

from dataclasses import dataclass
from typing import ClassVar

from fjsp_sim.optimisation.crossover import Crossover, job_set_crossover
from fjsp_sim.optimisation.mutation import Mutation, order_and_machine
from fjsp_sim.optimisation.nmosfj import NMOSFJ
from fjsp_sim.optimisation.starts import Start, load_aware_start


@dataclass(frozen=True, kw_only=True)
class NMOSFJPlus(NMOSFJ):
    """The same loop as ``NMOSFJ``, with other defaults for its parts."""

    name: ClassVar[str] = "nmosfj-plus"

    start: Start = load_aware_start
    crossover: Crossover = job_set_crossover
    mutation: Mutation = order_and_machine
    archive: bool = True
