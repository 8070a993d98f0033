"""Sheets as plain data, the formula language, and the .xlsx writer."""
