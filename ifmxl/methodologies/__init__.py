"""One folder a version of a methodology, and one for what a family of them shares."""
