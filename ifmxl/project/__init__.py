"""Sheets and settings, declared once; a Project; and what describes a methodology."""
