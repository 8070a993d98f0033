"""ACR Improved Forest Management on small non-industrial private forestlands, version 1.0."""
