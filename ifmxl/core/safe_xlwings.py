"""xlwings without its exit hooks. ifmxl imports xlwings only from here.

As Python ends, xlwings on Windows force-kills every Excel that has no workbook window, such as Protected View's.
On macOS it runs any open workbook's macro called CleanUp. `App.quit` and `App.kill` do the same killing on Windows,
so they are never called.
"""

import atexit
import sys

__all__ = ["xw"]


def remove_exit_hooks() -> None:
    for name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if engine := sys.modules.get(name):
            atexit.unregister(engine.cleanup)


try:
    import xlwings as xw
finally:  # a damaged xlwings may fail after it has set its hook
    remove_exit_hooks()
