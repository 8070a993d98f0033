"""California ARB's Compliance Offset Protocol for U.S. Forest Projects of 2011: improved forest management."""
