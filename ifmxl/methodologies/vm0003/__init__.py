"""What the versions of VM0003 share. Each version's folder says how it differs."""
