"""The worksheets that the versions of VM0003 share."""
