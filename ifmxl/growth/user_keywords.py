"""The user's own FVS keywords.

FVS can open files, run SQL and start programs, and a workbook may come from anyone. So each line that leaves here
either begins with a keyword from the lists below, or is indented past the columns in which FVS looks for one.
"""

import re
from collections.abc import Collection

from ifmxl.core.names import near_matches
from ifmxl.growth.keywords import FIELD_WIDTH, line

GROWTH = (
    *("BAIMULT", "BAMAX", "CRNMULT", "FIXDG", "FIXHTG", "FIXMORT", "HTGMULT", "MANAGED", "MORTMSB", "MORTMULT"),
    *("NOCALIB", "NOHTDREG", "REGDMULT", "REGHMULT", "SDIMAX", "SETSITE", "SITECODE"),
)
_VOLUME = ("BFDEFECT", "BFVOLUME", "MCDEFECT", "VOLEQNUM", "VOLUME")
_CUTTING = (
    *("CUTEFF", "MINHARV", "SPECPREF", "SPLEAVE", "TCONDMLT", "THINABA", "THINATA", "THINAUTO", "THINBBA"),
    *("THINBTA", "THINCC", "THINDBH", "THINHT", "THINRDEN", "THINRDSL", "THINSDI"),
)
_REGENERATION = (
    *("AUTALLY", "BURNPREP", "ESTAB", "HTADJ", "INGROW", "MECHPREP", "NATURAL", "NOAUTALY", "NOAUTOES", "NOINGROW"),
    *("NOSPROUT", "PLANT", "RESETAGE", "SPECMULT", "SPROUT", "STOCKADJ"),
)
_CONDITIONS = ("COMPUTE", "END", "ENDIF", "IF", "THEN")
FOR_EVERY_RUN = (*GROWTH, *_VOLUME)
FOR_A_PRESCRIPTION = (*FOR_EVERY_RUN, *_CUTTING, *_REGENERATION, *_CONDITIONS)

_EXPRESSIONS_END_AT = {"IF": "THEN", "COMPUTE": "END"}
_CLOSED_BY = {"IF": "ENDIF", "COMPUTE": "END", "ESTAB": "END"}
_CHARACTERS = re.compile(r"[A-Za-z0-9 _.,+\-*/()=]*")
_LONGEST = 80


class BadKeywords(ValueError):
    def __init__(self, found: str, cure: str) -> None:
        super().__init__(f"{found} {cure}")
        self.found, self.cure = found, cure


def keyword_lines(text: str, allowed: Collection[str]) -> list[str]:
    """The lines of a cell in FVS's columns, without its comments."""
    lines: list[str] = []
    open_blocks: list[str] = []
    expressions_end_at = ""
    for typed in filter(None, (part.strip() for part in re.split(r"[;\r\n]", text.replace("\t", " ")))):
        if typed.startswith(("*", "!")):
            continue
        if not _CHARACTERS.fullmatch(typed):
            cure = "Use letters, digits and _ . , + - * / ( ) = only, and keep each keyword to one line."
            raise BadKeywords(f"The line {typed[:40]!r} has a character that keywords may not have.", cure)
        keyword = re.split("[ ,]", typed)[0].upper()
        if expressions_end_at and keyword != expressions_end_at:
            lines.append(" " * FIELD_WIDTH + typed)
            continue
        if keyword not in allowed:
            near = "".join(f" Did you mean {name}?" for name in near_matches(keyword, allowed, most=1))
            cure = f"Those that reach files, or change how the run is set up, are left out: see docs/growth.md.{near}"
            raise BadKeywords(f"'{keyword[:40]}' is not among the FVS keywords allowed here.", cure)
        lines.append(_in_columns(keyword, typed))
        expressions_end_at = _EXPRESSIONS_END_AT.get(keyword, "")
        if keyword in _CLOSED_BY:
            open_blocks.append(keyword)
        elif open_blocks and keyword == _CLOSED_BY[open_blocks[-1]]:
            open_blocks.pop()
    if open_blocks:
        raise BadKeywords(f"{open_blocks[-1]} is never closed.", f"End it with {_CLOSED_BY[open_blocks[-1]]}.")
    if too_long := [each for each in lines if len(each) > _LONGEST]:
        raise BadKeywords(f"The line '{too_long[0].strip()[:40]}...' runs past column {_LONGEST}.", "Shorten it.")
    return lines


def _in_columns(keyword: str, typed: str) -> str:
    """Fields that stand in FVS's columns stay there. Others are taken in order; two commas leave one blank."""
    head, parms, expression = typed.upper().partition("PARMS")
    words = list(re.finditer(r"\S+", head))[1:]
    places = [word.start() // FIELD_WIDTH for word in words]
    aligned = places == [(word.end() - 1) // FIELD_WIDTH for word in words] and len({0, *places}) > len(places)
    if "," in head:
        fields = re.split(r" *, *| +", head.strip())[1:]
    elif aligned:
        fields = [head[start : start + FIELD_WIDTH].strip() for start in range(FIELD_WIDTH, len(head), FIELD_WIDTH)]
    else:
        fields = [word[0] for word in words]
    if too_wide := [field for field in fields if len(field) > FIELD_WIDTH]:
        raise BadKeywords(f"'{too_wide[0][:40]}' is wider than a field of {keyword}.", "Use at most ten characters.")
    return line(keyword, *fields).ljust(2 * FIELD_WIDTH if parms else 0) + parms + expression
