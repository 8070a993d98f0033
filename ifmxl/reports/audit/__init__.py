"""Checking a submission: its result cells against its own inputs, and its inputs against an earlier one's."""
