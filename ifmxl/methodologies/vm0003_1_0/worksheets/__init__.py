"""The worksheets of VM0003 1.0."""
