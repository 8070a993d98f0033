"""The equations stated a second time, as Excel formulas."""
