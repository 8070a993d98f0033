"""ACR Improved Forest Management on non-federal U.S. forestlands, version 1.3."""
