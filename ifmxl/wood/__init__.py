"""From harvested volumes to carbon stored in wood products."""
