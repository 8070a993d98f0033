"""The IFM_ cell functions."""
