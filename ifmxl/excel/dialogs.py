"""Message boxes and questions, in front of the user's Excel."""

import sys
from collections.abc import Sequence

from ifmxl.core.names import squash
from ifmxl.core.problems import LEVELS, Check, some_of
from ifmxl.core.safe_xlwings import xw
from ifmxl.excel import platforms
from ifmxl.excel.actions import Vba, VbaError

UNSHOWN = "Not shown: "  # begins a line of standard error, in place of each dialog that nobody is there to see
_MOST_LINES = 8
_LONGEST_PROMPT = 1000  # VBA's boxes cut a longer one short


class Cancelled(Exception):
    """Ends a macro with nothing more to say."""


class Dialogs:
    def __init__(self, app: xw.App, vba: Vba, unattended: bool) -> None:
        self._app, self._vba, self._unattended = app, vba, unattended
        self._in_vba = platforms.this_platform().dialogs_in_vba

    def tell(self, message: str, bad: bool = False) -> None:
        if self._unattended:
            return _log(message)
        if self._in_vba:
            try:
                self._vba.call("tell", "", _fitted(message), bad)
                return
            except VbaError:
                pass  # the add-in's fault may be the very news
        self._app.alert(message, "ifmxl", mode="critical" if bad else "info")

    def tell_checks(self, news: str, checks: Sequence[Check]) -> None:
        worst_first = sorted(checks, key=lambda check: LEVELS.index(check.level))
        findings = lines([f"{check.level.upper()}: {check.message}" for check in worst_first])
        self.tell(f"{news}\n\n{findings}".strip())

    def agrees(self, question: str) -> bool:
        if self._unattended:
            return False
        if self._in_vba:
            return self._vba.call("confirm", "", _fitted(question)) == "yes"
        return self._app.alert(question, "ifmxl", buttons="yes_no") == "yes"

    def ask(self, question: str) -> str:
        """No answer is offered ready typed: a wrong unit gives wrong credits. An empty one cancels."""
        if self._unattended:
            _log(question)
        elif typed := self._vba.call("ask", "", _fitted(question)).strip():
            return typed
        raise Cancelled

    def choose(self, question: str, answers: Sequence[str]) -> str:
        known = {squash(answer): answer for answer in answers}
        if not all(answer in question for answer in answers):
            question += f"\n{some_of(answers, 40)}"
        typed = self.ask(question)
        while squash(typed) not in known:
            typed = self.ask(f"'{typed[:40]}' is not one of the answers.\n\n{question}")
        return known[squash(typed)]


def lines(items: Sequence[object]) -> str:
    more = [f"And {len(items) - _MOST_LINES:,} more."] if len(items) > _MOST_LINES else []
    return "\n".join([*map(str, items[:_MOST_LINES]), *more])


def _fitted(text: str) -> str:
    """The middle gives way, since the question is at one end."""
    half = _LONGEST_PROMPT // 2
    return text if len(text) <= _LONGEST_PROMPT else f"{text[:half]} [...] {text[-half:]}"


def _log(message: str) -> None:
    print(UNSHOWN + " ".join(message.split()), file=sys.stderr)
