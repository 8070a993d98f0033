"""Species, and the equations that weigh trees, roots and dead wood."""
