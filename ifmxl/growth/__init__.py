"""Runs the Forest Vegetation Simulator on a cruise: yearly increments, and 100 years of each prescription."""
