"""Result sheets as plain layouts, and the writer that saves them."""
