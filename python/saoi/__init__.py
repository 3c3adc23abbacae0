"""Sequential approximate optimization for expensive simulations.

`minimize` solves a problem that is posed as for SciPy, and `Optimizer` leaves the loop to you.
`saoi.openmdao` and `saoi.pyoptsparse` plug into those frameworks.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ._figures import Counts, Iteration, Outcome, Request, SaoiWarning, Solution
from ._minimize import minimize
from ._optimizer import Optimizer
from ._report import Report, report
from ._result import Result
from ._saoi import VERSION

__version__ = VERSION

DONE, VALUES, GRADIENTS, CURVATURES = (
    Request.DONE,
    Request.VALUES,
    Request.GRADIENTS,
    Request.CURVATURES,
)

__all__ = [
    "CURVATURES",
    "DONE",
    "GRADIENTS",
    "VALUES",
    "Counts",
    "Iteration",
    "Optimizer",
    "Outcome",
    "Report",
    "Request",
    "Result",
    "SaoiWarning",
    "Solution",
    "minimize",
    "report",
]

if TYPE_CHECKING:
    from . import openmdao as openmdao
    from . import pyoptsparse as pyoptsparse
else:

    def __getattr__(name: str) -> ModuleType:
        # On first use, since each needs its framework.
        if name in ("openmdao", "pyoptsparse"):
            return importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
