"""Stocks on any date, from cruised trees that are grown or de-grown to it."""
