"""Writing a file so that a failure leaves the earlier one whole."""

import errno
import os
from collections.abc import Iterable
from pathlib import Path

from ifmxl.core.problems import InputError, refusal

_CLOSE_IT = "Close it in Excel, or choose another name."


def check_target(target: Path, never_over: Iterable[Path] = ()) -> None:
    """Refuses a place that cannot be written. `never_over` are the inputs, which no command changes."""
    if any(target.exists() and path.exists() and target.samefile(path) for path in never_over):
        raise _refused(target, "is an input, and ifmxl never changes its input.", "Choose another name.")
    if target.is_dir():
        raise _refused(target, "is a folder.", "Give the name of a file.")
    if not target.parent.is_dir():
        raise _refused(target, "is in a folder that does not exist.", "Create the folder first.")
    # On macOS a rename would succeed under an open workbook, whose next save would undo it.
    if target.exists() and (lock := target.with_name(f"~${target.name}")).exists():
        raise _refused(target, "is open in Excel.", f"{_CLOSE_IT} If it is not open, delete {lock.name}.")


def save(content: bytes, target: Path, never_over: Iterable[Path] = ()) -> None:
    """Writes beside `target`, then renames."""
    check_target(target, never_over)
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        try:
            with partial.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except PermissionError:
        raise _refused(target, "cannot be written: it is open in Excel, or read-only.", _CLOSE_IT) from None
    except OSError as error:
        cure = "Free some space." if error.errno == errno.ENOSPC else "Choose another place."
        raise _refused(target, f"was not written ({error.strerror}); any earlier file is untouched.", cure) from None


def _refused(target: Path, found: str, cure: str) -> InputError:
    return refusal(f"{target} {found}", cure)
