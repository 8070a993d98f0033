"""The IFM_ cell functions. `IFM_VINTAGE` in Excel is `ifmxl.udfs.ifm_vintage` in Python."""

from collections.abc import Callable
from functools import cache
from typing import Any

from .declaration import DECLARED, CellFunction
from .errors import FunctionError

__all__ = ["FunctionError", "functions"]


@cache
def functions() -> dict[str, CellFunction]:
    """Every cell function by its name in Excel, in order of category."""
    # Importing a module declares its functions.
    from . import arb, baseline, deductions, inventory, ledger, long_term_average, reasons, vintages, vm0003, wood  # noqa: F401

    return {function.name: function for function in sorted(DECLARED.values(), key=lambda f: (f.category, f.name))}


def __getattr__(name: str) -> Callable[..., Any]:
    if name.startswith("ifm_") and name.upper() in functions():
        return functions()[name.upper()].in_python
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, *(name.lower() for name in functions())]
