"""`ifmxl grow` and `ifmxl model`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import ifmxl
from ifmxl.cli.credits import require_xlsx
from ifmxl.cli.printing import print_checks
from ifmxl.cli.progress import showing_count, showing_progress
from ifmxl.core.problems import refusal
from ifmxl.core.saving import check_target, save

if TYPE_CHECKING:
    from ifmxl.growth.record import Filled
    from ifmxl.growth.running import Options
    from ifmxl.project.model import Project

_PARAMETERS = (
    click.argument("project", type=Path),
    click.option("-o", "--output", type=Path, required=True, metavar="FILE", help="The new .xlsx file to write."),
    click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help='A setting, as in "FVS variant=NE".'),
    click.option("--fvs", "fvs_folder", type=Path, metavar="FOLDER", help="The folder of the official FVS's programs."),
    click.option("--cores", type=click.IntRange(1), metavar="N", help="How many runs at a time. By default all cores."),
    click.option(
        "--time-limit",
        "time_limit_s",
        type=click.FloatRange(0, min_open=True),
        metavar="SECONDS",
        help="For each batch of about 25 runs. By default 900.",
    ),
    click.option("--keep-output", is_flag=True, help="Put FVS's own databases and listings in the zip file too."),
)


def _with_parameters(command: Callable[..., None]) -> Callable[..., None]:
    for parameter in reversed(_PARAMETERS):
        command = parameter(command)
    return command


@click.command(short_help="Fill each tree's yearly growth, from FVS.")
@_with_parameters
@click.option("--replace", "replace_typed", is_flag=True, help="Replace the figures that trees already have.")
def grow(replace_typed: bool, **arguments: Any) -> None:
    """Write a copy of PROJECT with each live tree's yearly growth and survival, from one FVS cycle on its plot.

    It needs the settings FVS variant, FVS location and Site index. The keyword files go in FILE-fvs.zip.
    """
    from ifmxl.growth import increments

    _write_copy(lambda project, options: increments.grow(project, options, replace_typed=replace_typed), **arguments)


@click.command(short_help="Fill Prescriptions with 100 years of FVS runs.")
@_with_parameters
def model(**arguments: Any) -> None:
    """Write a copy of PROJECT with Prescriptions filled by FVS: 100 years of each prescription on FVS treatments.

    It needs the settings FVS variant, FVS location and Site index. The keyword files go in FILE-fvs.zip.
    """
    from ifmxl.growth import projection

    _write_copy(projection.model, **arguments)


def _write_copy(
    fill: "Callable[[Project, Options], Filled]", project: Path, output: Path, settings: tuple[str, ...], **chosen: Any
) -> None:
    from ifmxl.growth.record import archive_path
    from ifmxl.growth.running import Options
    from ifmxl.importers.settings import with_settings

    require_xlsx(output)
    archive = archive_path(output)
    for target in (output, archive):
        check_target(target, [project])
        if target.exists():
            raise refusal(f"{target} already exists, and this command writes over no file.", "Choose another name.")
    with showing_progress("Reading the project"):
        loaded = ifmxl.load(project)
    notes = list(loaded.notes)
    loaded = with_settings(loaded, settings, notes)
    with showing_count("Running FVS") as progress:
        given = {name: value for name, value in chosen.items() if value is not None}
        filled = fill(loaded, Options(progress=progress, **given))
    with showing_progress("Writing the workbook"):
        workbook = filled.imported.workbook()
        save(filled.archive, archive)
        save(workbook, output)
    print_checks([*notes, *filled.imported.checks])
    click.echo(f"Wrote {output} with {' and '.join(filled.imported.sheets)} filled. Its notes are on Import notes.")
    click.echo(f"Keep {archive} for the verifier: it has FVS's version, input and keyword files.")
    click.echo(f"Your own sheets, columns, formulas and formatting in {project} are not copied.")
