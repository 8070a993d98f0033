"""The worksheets of ARB 2011."""
