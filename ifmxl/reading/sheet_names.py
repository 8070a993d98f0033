"""Which of a workbook's sheets are the project's, and which only come close."""

from collections.abc import Callable, Sequence

from ifmxl.core.names import squash
from ifmxl.core.problems import InputError
from ifmxl.files.grid import Cells
from ifmxl.project.schema import Sheet
from ifmxl.reading.findings import Findings
from ifmxl.reading.headers import find_header
from ifmxl.reading.labels import is_alike, is_misspelt, words_of


def names_for(sheet: Sheet, cells: Cells) -> list[str]:
    """The sheets that bear its name, or else one of its aliases."""
    for known in ([sheet.name], sheet.aliases):
        if found := [name for name in cells if squash(name) in map(squash, known)]:
            return found
    return []


def find_sheet(sheet: Sheet, cells: Cells, findings: Findings) -> str | None:
    names = names_for(sheet, cells)
    for name in names[1:]:
        findings.refuse(name, "", f"'{name}' and '{names[0]}' both name {sheet.name}.", "Delete or rename one of them.")
    return names[0] if names else None


def check_other_sheets(
    cells: Cells,
    others: Sequence[str],
    empty: Sequence[Sheet],
    foreign: Callable[[], Sequence[Sheet]],
    findings: Findings,
) -> None:
    """Reports any of `others` that may have been meant for an input sheet which is absent or `empty`."""
    for name in others:
        words = words_of(name)
        if any(name in names_for(sheet, cells) for sheet in foreign()):
            findings.tell(
                "note", "input-not-used", name, "", "This sheet is for another methodology, and was not read."
            )
            continue
        for sheet in empty:
            misspelt = is_misspelt(words, (sheet.name, *sheet.aliases))
            if not misspelt and not is_alike(words, sheet.name):
                continue
            found = f"'{name}' is close to the sheet name '{sheet.name}', but is not read as it."
            cure = f"Rename it '{sheet.name}' if that is what it is; if it is your own, give it a name less like it."
            has_columns = _has_columns(sheet, cells, name)
            if misspelt and has_columns:
                findings.refuse(name, "", found, cure)
                findings.misread_sheets.add(sheet.name)
            elif misspelt or has_columns:
                findings.tell("warning", "input-names", name, "", found, cure)


def _has_columns(sheet: Sheet, cells: Cells, name: str) -> bool:
    try:
        header = find_header(sheet, cells[name]())
    except InputError:  # whatever it is, it is no table of ours
        return False
    return header is not None and header.score >= 2
