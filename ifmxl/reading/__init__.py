"""From raw cells to a Project: headers, values and what is ambiguous."""
