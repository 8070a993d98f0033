"""A worked tree for each species and equation in use: a second statement of the equations, as live formulas."""
