"""What every package needs: problems, names, units, limits, rounding, the calendar, arrays and saving."""
