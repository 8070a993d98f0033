"""The commonest cell functions as LAMBDAs, which need no add-in."""
