"""A forester's cruise as it comes, read into ordinary Strata, Plots, Trees and Down wood."""
