"""The worksheets of ACR NIPF 1.0."""
