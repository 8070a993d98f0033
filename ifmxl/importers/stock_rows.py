"""Which rows of a model's table hold stocks."""

from collections.abc import Mapping

import pandas as pd

from ifmxl.core.problems import Check, Problem, refuse, some_of
from ifmxl.project.model import Table


def rows_with_stocks(
    table: Table, run: pd.Series, year: pd.Series, *, needed: Mapping[str, pd.Series], optional: Mapping[str, pd.Series]
) -> tuple[pd.Series, list[Check]]:
    """Marks the rows to keep. Models often end a run on a year with no carbon; a gap anywhere else is refused.

    The stocks are by the key of their column. One that is `optional` may be blank throughout.
    """
    if not len(table):
        refuse([Problem(table.name, "", "The table has no rows.", "Check that the model ran to its end.")])
    for key, stock in needed.items():
        if stock.isna().all():
            found = f"{table.sheet.column(key).name} is missing, or has no figures."
            refuse([Problem(table.name, "", found, "Export the table again with all its columns.")])
    stocks = pd.DataFrame({key: stock for key, stock in {**needed, **optional}.items() if stock.notna().any()})
    last_with_stocks = year.where(stocks.notna().any(axis=1)).groupby(run).transform("max")
    kept = ~(year > last_with_stocks)
    problems = table.problems(
        "year",
        pd.DataFrame({"run": run, "year": year}).duplicated().to_numpy(),
        "This stand has another row for this year.",
        "Keep one row a year, or add the column that tells its runs apart.",
    )
    for key in stocks:
        found = f"{table.sheet.column(key).name} has no figure here."
        problems += table.problems(key, (kept & stocks[key].isna()).to_numpy(), found, "Fill it, or delete the row.")
    refuse(problems)
    years = some_of(f"{each:.0f}" for each in sorted(year[~kept].unique()))
    message = f"{table.name} has no carbon in the last year of its runs ({years}), so they end at the year before."
    return kept, [] if kept.all() else [Check("import-blank-years", "note", message)]
