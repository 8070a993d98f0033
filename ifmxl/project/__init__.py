"""The input sheets: declared once, read into a Project, validated."""
