"""What a damaged file raises. Any other exception is a fault of ours, and must not be blamed on the file."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from python_calamine import CalamineError


class DamagedFile(Exception):
    """A file whose content breaks the rules of its format."""


_RAISED_BY_DAMAGE = (
    DamagedFile,
    CalamineError,
    BadZipFile,
    zlib.error,
    ParseError,
    struct.error,
    UnicodeDecodeError,
    EOFError,
    OSError,
)


def is_damage(error: BaseException) -> bool:
    # A panic in calamine's Rust code arrives as a class that cannot be imported, and is no Exception.
    return isinstance(error, _RAISED_BY_DAMAGE) or type(error).__name__ == "PanicException"


@contextmanager
def as_damage(*errors: type[Exception]) -> Iterator[None]:
    """Around a step that takes the file's own bytes at their word, where these errors can only come from them."""
    try:
        yield
    except errors as error:
        raise DamagedFile from error


def whole_number(text: str | int) -> int:
    """An XML attribute that the format requires to be one."""
    try:
        return int(text)
    except ValueError as error:
        raise DamagedFile from error
