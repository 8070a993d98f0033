"""Verra VM0003, improved forest management through extension of rotation age, version 1.3."""
