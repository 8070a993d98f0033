"""The result sheets that methodologies share. Their formulas state the equations a second time."""
