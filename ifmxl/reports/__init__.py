"""Whole workbooks: the submission and the templates."""
