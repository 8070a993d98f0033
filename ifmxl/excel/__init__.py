"""The Excel add-in: its build, its set-up and the macros behind its buttons."""
