"""Times an audit of two submissions of 100,000 trees against one `submit`: python benchmarks/audit.py"""

import made_up
from speed import FOLDER, IFMXL, measure, once, workbook

TREES = 100_000


def corrected(sheets: made_up.Sheets) -> made_up.Sheets:
    """The same project after verification: every hundredth tree is 0.1 inch thicker, and the buffer is 20%."""
    header, *trees = sheets["Trees"]
    trees[::100] = [(plot, species, round(dbh + 0.1, 1), *rest) for plot, species, dbh, *rest in trees[::100]]
    settings = [("Buffer", 0.2) if row[0] == "Buffer" else row for row in sheets["Project"]]
    return sheets | {"Project": settings, "Trees": [header, *trees]}


if __name__ == "__main__":
    first, second = workbook("cruise", TREES), FOLDER / f"corrected-{TREES}.xlsx"
    if not second.exists():
        made_up.save(corrected(made_up.cruise(TREES)), second)
    earlier, later = FOLDER / "earlier.xlsx", FOLDER / "later.xlsx"
    once([*IFMXL, "submit", first, "-o", earlier])
    floor, ours = measure(
        [*IFMXL, "submit", second, "-o", later],
        [*IFMXL, "audit", later, "--against", earlier, "-o", FOLDER / "audit.xlsx"],
        rounds=3,
    )
    print(f"submit, {TREES:,} trees: {floor.seconds:.1f} s")
    print(f"  audit of two: {ours.seconds:.1f} s, {ours.seconds / floor.seconds:.2f} times (target: at most 3)")
