"""`ifmxl import`."""

import click


@click.command("import")
def import_() -> None:
    """Bring FVS, FIA, CBM-CFS3 or other model output into a new project workbook."""
    raise click.UsageError("This command is not built yet.")
