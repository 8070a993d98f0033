"""The options of `ifmxl import`, typed into a box in Excel."""

import shlex
from dataclasses import asdict

from ifmxl.core.names import suggestion
from ifmxl.core.problems import refusal
from ifmxl.importers.choices import Choices

# option: its field of Choices, whose type tells how it is read
FIELDS = {
    "--carbon-units": "carbon_units",
    "--into": "into",
    "--prescription": "prescriptions",
    "--area": "areas",
    "--start-year": "start_year",
    "--scale": "scale",
    "--column": "columns",
    "--code": "codes",
    "--table": "table",
    "--evaluation": "evaluation",
    "--set": "settings",
}


def with_options(choices: Choices, typed: str) -> Choices:
    """A NAME=VALUE that is typed replaces the value that `choices` has for that name."""
    line = shlex.shlex(typed, posix=True)
    line.whitespace_split, line.quotes, line.escape, line.commenters = True, '"', "", ""  # as in Command Prompt
    try:
        words = list(line)
    except ValueError:
        raise refusal("A quotation mark is not closed.", "Type the options again.") from None
    given = asdict(choices)
    while words:
        option = words.pop(0)
        if option not in FIELDS:
            raise refusal(f"'{option}' is not an option.", suggestion(option, FIELDS))
        key = FIELDS[option]
        if isinstance(given[key], bool):
            given[key] = True
        elif not words:
            raise refusal(f"{option} has no value.", "Type one after it.")
        elif isinstance(given[key], tuple):
            value = words.pop(0)
            replaced = [old for old in getattr(choices, key) if old.rpartition("=")[0] == value.rpartition("=")[0]]
            given[key] = (*(old for old in given[key] if old not in replaced), value)
        elif isinstance(given[key], str):
            given[key] = words.pop(0)
        elif words[0].isdecimal():
            given[key] = int(words.pop(0))
        else:
            raise refusal(f"{option} takes a whole number, not '{words[0]}'.", "Type it again.")
    return Choices(**given)
