"""From a Project to a Result: validation, filling blanks, settlement and the common checks."""
