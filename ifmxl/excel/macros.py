"""IfmPython.bas starts a new Python for each click of a button, and calls `click`."""

import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress

from ifmxl.core.problems import InputError
from ifmxl.excel import fvs_buttons, input_buttons, result_buttons
from ifmxl.excel.actions import OtherAddin, Vba
from ifmxl.excel.computer import command
from ifmxl.excel.dialogs import Cancelled, Dialogs, lines
from ifmxl.excel.live import LiveBook, Refusal
from ifmxl.excel.platforms import calling_app
from ifmxl.excel.request import Request

# By the name in a ribbon control's tag.
MACROS: dict[str, Callable[[Request], None]] = {
    macro.__name__: macro
    for macro in (
        input_buttons.new_project,
        input_buttons.import_files,
        input_buttons.add_inputs,
        result_buttons.inventory,
        fvs_buttons.grow,
        fvs_buttons.model,
        result_buttons.baseline,
        result_buttons.recalculate,
        result_buttons.check_inputs,
        result_buttons.submission,
        result_buttons.audit,
    )
}


def click(
    tag: str, addin: str, book: str, target: str, sources: str, window: int = 0, unattended: bool = False
) -> None:
    """The texts come as UTF-16 hex digits, so that no name of a workbook or file is ever part of a command."""
    tag, addin, book, target, sources = (
        bytes.fromhex(digits).decode("utf-16-be", "surrogatepass") for digits in (tag, addin, book, target, sources)
    )
    macro, _, choice = tag.partition(":")
    app = calling_app(window)
    user = Dialogs(app, Vba(app, addin, book), unattended)
    try:
        live = LiveBook(app, book, addin)
        MACROS[macro](Request(live, user, choice=choice, target=target, sources=sources.splitlines()))
        if live.blemishes:
            news = "The figures are complete, but some formats or charts are not. Please report this."
            user.tell(f"{news}\n\n{lines(live.blemishes)}")
    except Cancelled:
        pass
    except Refusal as refusal:
        user.tell(str(refusal), bad=True)
    except InputError as error:
        user.tell(f"Nothing was written.\n\n{lines(error.problems)}", bad=True)
    except OtherAddin:
        user.tell(
            f"The add-in is from another version of ifmxl. Quit Excel. {command('ifmxl addin install')}", bad=True
        )
    except Exception as error:
        user.tell(_apology(error), bad=True)
    finally:
        app.status_bar = False


def _apology(error: Exception) -> str:
    message = f"ifmxl stopped on an unexpected error. What you typed is unchanged.\n\n{str(error)[:400] or repr(error)}"
    with (
        suppress(OSError),
        tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="ifmxl-", suffix=".log", delete=False) as log,
    ):
        traceback.print_exception(error, file=log)
        message += f"\n\nIf you report it, please attach {log.name}"
    return message
