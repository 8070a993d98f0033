"""What a run of FVS leaves behind: the filled project, and an archive from which a verifier can repeat it."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from ifmxl.core.problems import Check, some_of
from ifmxl.core.version import __version__
from ifmxl.growth.engines import Engine
from ifmxl.growth.keywords import INPUT_DATABASE, stand_id
from ifmxl.growth.outputs import EMPTY_PLOT, UNKNOWN_ASSOCIATION
from ifmxl.growth.running import Finished
from ifmxl.growth.stands import Stands
from ifmxl.importers.tables import Imported
from ifmxl.project.model import Project

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Filled:
    imported: Imported  # the project with its new figures, and the notes that go with them
    archive: bytes  # a zip file


def archive_path(workbook: Path) -> Path:
    return workbook.with_name(f"{workbook.stem}-fvs.zip")


def provenance(engine: Engine, finished: Finished[T]) -> str:
    release = "" if engine.kind == "pyfvs" else f", release {finished.version}"  # pyfvs records none
    return f"ifmxl {__version__} ran {engine.name}{release}, variant {engine.variant}, one stand a plot."


def site_checks(stands: Stands, finished: Finished[T]) -> Iterator[Check]:
    """Where FVS fell back on a default, and whatever else it warned of."""
    sites = stands.sites
    if sites["Site_Species"].isna().any():
        message = "Site species is blank, so FVS gave the site index to every species. Name the one it was measured on."
        yield Check("fvs-site-species", "warning", message)
    if any(text.startswith(UNKNOWN_ASSOCIATION) for text in finished.warnings):
        message = (
            "With no Plant association on FVS sites, FVS took the variant's default, which sets its densest stand."
        )
        yield Check("fvs-plant-association", "note", message)
    others = {" ".join(text.split()) for text in finished.warnings if not text.startswith(_EXPECTED)}
    if others:
        one_of_each = {text[:5]: text for text in sorted(others)}
        yield Check("fvs-warnings", "warning", f"FVS reported: {some_of(one_of_each.values())}")
    if stands.calibration:
        yield Check("fvs-calibration", "note", f"Every run had these keywords: {in_a_row(stands.calibration)}.")


_EXPECTED = (*EMPTY_PLOT, *UNKNOWN_ASSOCIATION)


def in_a_row(lines: tuple[str, ...]) -> str:
    return "; ".join(" ".join(line.split()) for line in lines)


def archive(project: Project, stands: Stands, finished: Finished[T], source: str, names: Mapping[str, str]) -> bytes:
    plots = project["Plots"]
    readme = [
        source,
        "",
        f"Each .key file is one run, and reads {INPUT_DATABASE}. To repeat one, in this folder:",
        "FVSxx --keywordfile=NAME.key",
        "A tree's Tree_ID is its place among the rows of Trees, from 1.",
        "",
        *(f"{label}: prescription {name}" for label, name in names.items()),
        *(f"{stand_id(plot)}: plot {plots.values('plot')[plot]}" for plot in stands.sites.index),
    ]
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archived:
        archived.writestr("README.txt", "\n".join(readme) + "\n")
        for name, data in finished.files.items():
            archived.writestr(name, data)
    return content.getvalue()
