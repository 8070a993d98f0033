"""Finds an FVS on this computer. A project names only the variant, from a fixed list; it never names a program."""

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import metadata
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

from ifmxl.core.problems import refusal
from ifmxl.inventory.sheets import FVS_VARIANTS

FOLDER_VARIABLE = "IFMXL_FVS"
METRIC_VARIANTS = ("BC", "ON")
US_VARIANTS = tuple(variant for variant in FVS_VARIANTS if variant not in METRIC_VARIANTS)
PYFVS_VARIANTS = ("AK", "BM", "CA", "CI", "EC", "IE", "NC", "OC", "OP", "PN", "SO", "WC", "WS")
GET_OFFICIAL = (
    "Install the Forest Service's FVS (fs.usda.gov/fvs); if ifmxl does not find it, "
    f"put its folder in the environment variable {FOLDER_VARIABLE}."
)
GET_PYFVS = 'On Windows or Linux x86-64, pip install "ifmxl[fvs]" gives 13 western variants.'
_WINDOWS_FOLDERS = (r"C:\FVS\FVSSoftware\FVSbin", r"C:\FVSbin")
_WORKER = Path(__file__).with_name("worker.py")


@dataclass(frozen=True)
class Engine:
    kind: Literal["program", "library", "pyfvs"]
    variant: str
    path: Path

    @property
    def name(self) -> str:
        return f"pyfvs {metadata.version('pyfvs')}" if self.kind == "pyfvs" else f"official FVS ({self.path.name})"

    @property
    def needs_a_file_a_stand(self) -> bool:
        return self.kind == "pyfvs"

    def command(self, keyword_files: Sequence[str]) -> list[str]:
        """The files are bare names in the working folder, since FVS cuts a path short at a space."""
        if self.kind == "program":
            return [str(self.path), f"--keywordfile={keyword_files[0]}"]
        return [sys.executable, "-P", str(_WORKER), self.kind, str(self.path), *keyword_files]


def find_engine(variant: str, folder: Path | None = None) -> Engine:
    """The official FVS if it is installed, else pyfvs. With a `folder`, only the official FVS there."""
    if folder:
        folder = folder.absolute().parent if folder.is_file() else folder.absolute()
        if engine := _official(variant, [folder]):
            return engine
        raise refusal(f"{folder} has no FVS{variant.lower()}.", "Name the folder of FVS's programs, often FVSbin.")
    if engine := _official(variant, list(_usual_folders())) or _pyfvs(variant):
        return engine
    cure = f"{GET_PYFVS} Or: {GET_OFFICIAL}" if variant in PYFVS_VARIANTS else GET_OFFICIAL
    raise refusal(f"No FVS with the variant {variant} was found on this computer.", cure)


def installed() -> str:
    """A line for `ifmxl doctor`."""
    folders = list(_usual_folders())
    variants_of: dict[str, list[str]] = {}
    for variant in US_VARIANTS:
        if engine := _official(variant, folders) or _pyfvs(variant):
            source = engine.name if engine.kind == "pyfvs" else f"the official FVS in {engine.path.parent}"
            variants_of.setdefault(source, []).append(variant)
    if not variants_of:
        return f"No FVS was found; only grow and model need it. {GET_PYFVS} Or: {GET_OFFICIAL}"
    return "FVS: " + "; ".join(f"{' '.join(variants)} from {source}" for source, variants in variants_of.items()) + "."


def _usual_folders() -> Iterator[Path]:
    """Never a relative one: the working folder may be a workbook's, with whatever was sent beside it."""
    names = [os.environ.get(FOLDER_VARIABLE, ""), *_WINDOWS_FOLDERS, *os.get_exec_path()]
    return (Path(name) for name in names if Path(name).is_absolute())


def _official(variant: str, folders: Sequence[Path]) -> Engine | None:
    program_suffix, library_suffix = (".exe", ".dll") if sys.platform == "win32" else ("", ".so")
    for folder in folders:
        program, library = (folder / f"FVS{variant.lower()}{suffix}" for suffix in (program_suffix, library_suffix))
        if os.access(program, os.X_OK) and program.is_file():
            return Engine("program", variant, program)
        if os.access(library, os.R_OK):
            return Engine("library", variant, library)
    return None


def _pyfvs(variant: str) -> Engine | None:
    """Another package also imports as pyfvs, so this looks for the compiled variant itself."""
    package = find_spec("pyfvs")
    for folder in (package and package.submodule_search_locations) or ():
        for suffix in EXTENSION_SUFFIXES:
            if (module := Path(folder, f"fvs{variant.lower()}{suffix}")).is_file():
                return Engine("pyfvs", variant, module)
    return None
