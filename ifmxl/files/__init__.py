"""A grid of raw cells from a CSV folder or a workbook file."""
