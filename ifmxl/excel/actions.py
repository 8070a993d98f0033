"""Asks the add-in's VBA to do many things in one call, as each call into Excel is slow. IfmActions.bas answers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ifmxl.core.safe_xlwings import xw
from ifmxl.excel import platforms

# The name of an action of IfmSheets.bas, its sheet, and its arguments.
Action = tuple[str | float, ...]

_PARTS_A_CALL = 27  # a macro takes 30 arguments
_ESCAPES = {"`": "`0", "|": "`1", "~": "`2"}  # | parts the fields of an action, and ~ the actions


class VbaError(RuntimeError):
    """Excel would not do one of the actions."""


class OtherAddin(VbaError):
    """The add-in does not understand this ifmxl."""


@dataclass(frozen=True)
class Answer:
    text: str
    refusal: str = ""  # what went wrong, if anything did


class Vba:
    def __init__(self, app: xw.App, addin: str, book_name: str) -> None:
        self._app, self._book_name, self._platform = app, book_name, platforms.this_platform()
        self._addin = "'" + addin.replace("'", "''") + "'"

    def attempt(self, actions: Sequence[Action]) -> list[Answer]:
        """Each in turn. One that Excel refuses does not stop the rest."""
        if not actions:
            return []
        replies = self._send("~".join("|".join(map(_field, action)) for action in actions)).split("~")
        return [self._answer(action, _unescaped(reply)) for action, reply in zip(actions, replies, strict=True)]

    def do(self, actions: Sequence[Action]) -> list[str]:
        """For actions that must all succeed."""
        answers = self.attempt(actions)
        for answer in answers:
            if answer.refusal:
                raise VbaError(answer.refusal)
        return [answer.text for answer in answers]

    def call(self, action: str, sheet: str = "", *arguments: str | float) -> str:
        return self.do([(action, sheet, *arguments)])[0]

    def _answer(self, action: Action, reply: str) -> Answer:
        if reply.startswith("+"):
            return Answer(reply[1:])
        return Answer("", refusal=f"Excel refused '{action[0]}' on '{action[1] or self._book_name}': {reply[1:]}")

    def _send(self, script: str) -> str:
        """In parts, and the answer in pages, where either is longer than the platform carries."""
        longest, held = self._platform.longest_text, 0
        parts = list(_parts(script, longest))
        while len(parts) > _PARTS_A_CALL:
            early, parts = parts[:_PARTS_A_CALL], parts[_PARTS_A_CALL:]
            self._run("IfmSheetCall", self._book_name, held, 0, *early)
            held += sum(map(_units, early))
        page = self._run("IfmSheetCall", self._book_name, held, longest, *parts)
        answer = page[1:]
        while page.startswith(">"):
            page = self._run("IfmNextPage", longest)
            answer += page[1:]
        return answer

    def _run(self, macro: str, *arguments: str | int) -> str:
        page = str(self._platform.run(self._app, f"{self._addin}!{macro}", arguments))
        if not page.startswith(("=", ">")):  # the last page, or one with more to come
            raise OtherAddin(page)
        return page


def _field(value: str | float) -> str:
    """With a letter for its type, since VBA would read a bare number in the user's language."""
    if isinstance(value, str):
        return "s" + value.translate(str.maketrans(_ESCAPES))
    return f"b{int(value)}" if isinstance(value, bool) else f"n{value:.15g}"


def _unescaped(text: str) -> str:
    plain = {escape: character for character, escape in _ESCAPES.items()}
    return re.sub("`[012]", lambda escape: plain[escape[0]], text)


def _parts(text: str, longest: int) -> Iterator[str]:
    step = longest if _units(text) == len(text) else longest // 2
    return (text[start : start + step] for start in range(0, len(text), step))


def _units(text: str) -> int:
    """Its length as VBA counts it."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2
