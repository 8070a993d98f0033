"""Whether two formulas, figures or texts say the same, though a spreadsheet program has saved one of them again."""

import math
import re
from collections.abc import Iterable

from ifmxl.project.schema import Sheet

# A spreadsheet keeps 15 digits and adds in another order. A formula's value may be a small difference of large stocks.
RELATIVE_TOLERANCE, CONSTANT_TOLERANCE, FORMULA_TOLERANCE = 1e-9, 1e-8, 1e-5

_TOKEN = re.compile(
    r"""(?P<text>"(?:[^"]|"")*")|'(?P<sheet>(?:[^']|'')*)'"""
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?P<name>[^\W\d][\w.$]*)|(?P<sign>[^\s$])"
)
_FUNCTION_PREFIX = re.compile(r"^(_XLFN\.|_XLWS\.)+")
_ADDRESS = r"[A-Z]{1,3}\d+"


def same_number(found: float, expected: float, tolerance: float) -> bool:
    return math.isclose(found, expected, rel_tol=RELATIVE_TOLERANCE, abs_tol=tolerance)


def same_formula(found: str, expected: str) -> bool:
    """Spaces, dollar signs, quotes round a sheet's name and the spelling of a number make no difference."""
    if found == expected:
        return True
    ours, theirs = _tokens(expected), _tokens(found)
    return len(ours) == len(theirs) and all(map(_same_token, theirs, ours))


def _same_token(found: str | float, expected: str | float) -> bool:
    if isinstance(found, float) and isinstance(expected, float):
        return math.isclose(found, expected, rel_tol=1e-13)
    return found == expected


def _tokens(formula: str) -> list[str | float]:
    tokens: list[str | float] = []
    for token in _TOKEN.finditer(formula):
        if token["number"]:
            tokens.append(float(token["number"]))
        elif token["text"]:
            tokens.append(token["text"])
        else:
            word = token["sheet"] or token["name"] or token["sign"] or ""
            tokens.append(_FUNCTION_PREFIX.sub("", word.upper().replace("$", "")))
        if tokens[-3:] in (["TRUE", "(", ")"], ["FALSE", "(", ")"]):  # as LibreOffice writes them
            del tokens[-2:]
    return tokens


class Texts:
    """A finding names the sheets and cells of the developer's own file, which may have been laid out otherwise."""

    def __init__(self, sheets: Iterable[Sheet]) -> None:
        self._spellings = {sheet.name: (sheet.name, *sheet.aliases) for sheet in sheets}
        self._spellings["Project"] = ("Project", "Projet")
        names = "|".join(map(re.escape, sorted(self._spellings, key=len, reverse=True)))
        self._places = re.compile(rf"(?P<cell>(?:{names})!{_ADDRESS})|\b(?P<sheet>{names})\b|\b{_ADDRESS}\b")

    def same(self, found: str, expected: str) -> bool:
        found, expected = " ".join(found.split()), " ".join(expected.split())
        return found == expected or re.fullmatch(self._pattern(expected), found) is not None

    def _pattern(self, expected: str) -> str:
        names_cells, pieces, end = "!" in expected, [], 0
        for place in self._places.finditer(expected):
            pieces.append(re.escape(expected[end : place.start()]))
            if place["cell"]:
                pieces.append(rf"[^!]{{1,40}}!{_ADDRESS}")
            elif place["sheet"]:
                spellings = (r"[\W_]*".join(map(re.escape, name.split())) for name in self._spellings[place["sheet"]])
                pieces.append(f"(?i:{'|'.join(spellings)})")
            else:
                pieces.append(_ADDRESS if names_cells else place[0])
            end = place.end()
        return "".join([*pieces, re.escape(expected[end:])])
