from .model.calendar import Shift as Shift
from .model.distributions import Empirical as Empirical
from .model.distributions import Exponential as Exponential
from .model.distributions import Gamma as Gamma
from .model.distributions import Lognormal as Lognormal
from .model.distributions import Normal as Normal
from .model.distributions import Pert as Pert
from .model.distributions import Triangular as Triangular
from .model.distributions import Uniform as Uniform
from .model.distributions import Weibull as Weibull
from .model.errors import InputError as InputError
from .model.errors import PluginError as PluginError
from .model.job import Costs as Costs
from .model.job import Job as Job
from .model.job import Operation as Operation
from .model.machine import Failures as Failures
from .model.machine import Machine as Machine
from .model.scenario import Scenario as Scenario
from .model.schedule import Assignment as Assignment
from .model.schedule import Schedule as Schedule
from .model.variation import with_due_dates as with_due_dates
from .model.variation import with_noise as with_noise

__version__: str
