"""A methodology as a whole. Each folder's `methodology.py` declares one, as METHODOLOGY."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic

from ifmxl.engine.accounting import Accounting, StepsT
from ifmxl.engine.result import Result
from ifmxl.layout.model import Chart, Layout
from ifmxl.methodologies.equations import Equations


@dataclass(frozen=True, eq=False, kw_only=True)
class Methodology(Generic[StepsT]):
    """Its ledger and its worksheets meet here, so mypy holds them to the same steps."""

    accounting: Accounting[StepsT]
    worksheets: Callable[[Result[StepsT]], list[Layout]]  # the credits by period come first
    charts: Callable[[Result[StepsT]], list[Chart]]  # the stocking graph comes first
    vintage_equation: str  # where the text shares a period's credits among vintages
    equations: Equations = field(default_factory=Equations)
