"""An ACR project in round numbers, so that a test can work its answer out on paper.

The baseline falls by 100 a year from 10,000, so its 21-year mean is 9,000 and T is 10 (Canada, NIPF).
With no wood products it would take the top leakage rate, so Leakage is then typed as 0.
The project grows by 200 a year. The start is 1 January, so project years are calendar years.
"""

from datetime import date

START = date(2021, 1, 1)


def year_end(year):
    return date(START.year + year - 1, 12, 31)


def simple(methodology="ACR-CA-1.0", stocks=(10_200, 10_400), error=0.05, baseline_wood=0, project_wood=0, **settings):
    """Settings are named as keywords, with underscores for spaces. Wood products are totals over 20 years."""
    usual = {} if baseline_wood else {"Leakage": 0}
    usual |= {} if methodology == "ACR-NIPF-1.0" else {"Unmanaged stands": "no"}
    named = usual | {key.replace("_", " "): value for key, value in settings.items()}
    periods = [[year_end(year), stock, None] for year, stock in enumerate(stocks, 1)]
    return {
        "Project": {"Methodology": methodology, "Start date": START, "Buffer": 0.2, **named},
        "Baseline": [["Year", "Live", "Wood products"], [0, 10_000, None], [20, 8_000, baseline_wood]],
        "Projection": [["Year", "Live", "Wood products"], [0, 10_000, None], [20, 14_000, project_wood]],
        "Monitoring": [["Date", "Live", "Live uncertainty"], [START, 10_000, error], *periods],
    }


def with_column(sheets, sheet, header, *values):
    """Adds a column, blank below the values given."""
    cells = [header, *values, *[None] * len(sheets[sheet])]
    return {**sheets, sheet: [[*row, cell] for row, cell in zip(sheets[sheet], cells, strict=False)]}
