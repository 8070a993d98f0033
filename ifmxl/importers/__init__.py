"""Other programs' files, turned into input sheets."""
