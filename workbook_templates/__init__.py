"""One ready project workbook a methodology, generated from the sheet declarations."""
