"""ACR Improved Forest Management on Canadian forestlands, version 1.0."""
