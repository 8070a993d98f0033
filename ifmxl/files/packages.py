"""The zip archives that .xlsx, .xlsb and .ods files are."""

import io
import posixpath
from collections.abc import Iterable
from typing import IO
from xml.etree import ElementTree
from zipfile import ZIP_STORED, ZipFile

from ifmxl.core.limits import MOST_UNPACKED_BYTES, enforce_size
from ifmxl.files.damage import DamagedFile, as_damage

# What zipfile raises for a header whose version, flags or offsets are garbled.
_BAD_HEADER = (NotImplementedError, RuntimeError, ValueError)


class Package:
    def __init__(self, data: bytes) -> None:
        self.data = data
        with as_damage(*_BAD_HEADER):
            self._archive = ZipFile(io.BytesIO(data))
        self._parts = {info.filename.replace("\\", "/").lower(): info for info in self._archive.infolist()}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def size(self, part: str) -> int:
        return self._parts[part.lower()].file_size

    def check_size(self, part: str, sheet: str = "") -> None:
        if part in self:
            what = f"Unpacked, the {'sheet' if sheet else 'workbook'} is"
            enforce_size(self.size(part), MOST_UNPACKED_BYTES, what, sheet)

    def open(self, part: str, sheet: str = "") -> IO[bytes]:
        self.check_size(part, sheet)
        if part not in self:
            raise DamagedFile(f"The part {part} is missing.")
        with as_damage(*_BAD_HEADER):
            return self._archive.open(self._parts[part.lower()])

    def read(self, part: str, sheet: str = "") -> bytes:
        with self.open(part, sheet) as stream:
            return stream.read()

    def xml(self, part: str) -> ElementTree.Element:
        content = self.read(part)
        with as_damage(LookupError, ValueError):  # an encoding that does not exist
            return ElementTree.fromstring(content)

    def targets(self, part: str) -> dict[str, str]:
        """The parts that `part` refers to, by the id of the relationship."""
        folder, name = posixpath.split(part)
        links = self.xml(posixpath.join(folder, "_rels", f"{name}.rels"))
        with as_damage(KeyError):
            paths = {link.attrib["Id"]: posixpath.join(folder, link.attrib["Target"]) for link in links}
        return {key: posixpath.normpath(path).lstrip("/") for key, path in paths.items()}

    def with_sheet(self, part: str, content: Iterable[bytes]) -> bytes:
        """A copy to read one sheet from: that sheet with new content, and the workbook's own parts."""
        copy = io.BytesIO()
        with ZipFile(copy, "w", ZIP_STORED) as archive:
            for name, info in self._parts.items():
                if name == part.lower():
                    with archive.open(info.filename, "w") as stream:
                        stream.writelines(content)
                elif name.count("/") <= 1 or name.endswith(".rels"):
                    archive.writestr(info.filename, self.read(name))
        return copy.getvalue()
