"""The options of `ifmxl import`, typed into a box in Excel."""

import shlex
from dataclasses import replace

from ifmxl.core.names import suggestion
from ifmxl.core.problems import refusal
from ifmxl.importers.choices import Choices

# option: its field of Choices, whose default tells how it is read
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
    """An option that is typed again replaces its earlier value for the same name."""
    line = shlex.shlex(typed, posix=True)
    line.whitespace_split, line.quotes, line.escape, line.commenters = True, '"', "", ""  # as in Command Prompt
    try:
        words = list(line)
    except ValueError:
        raise refusal("A quotation mark is not closed.", "Type the options again.") from None
    while words:
        option = words.pop(0)
        if option not in FIELDS:
            raise refusal(f"'{option}' is not an option.", suggestion(option, FIELDS))
        key = FIELDS[option]
        default = getattr(Choices(), key)
        if default is False:
            choices = replace(choices, **{key: True})
            continue
        if not words:
            raise refusal(f"{option} has no value.", "Type one after it.")
        value = words.pop(0)
        if default == ():
            others = (old for old in getattr(choices, key) if old.rpartition("=")[0] != value.rpartition("=")[0])
            choices = replace(choices, **{key: (*others, value)})
        elif default is None and not value.isdecimal():
            raise refusal(f"{option} takes a whole number, not '{value}'.", "Type it again.")
        else:
            choices = replace(choices, **{key: int(value) if default is None else value})
    return choices
