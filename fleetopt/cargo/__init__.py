"""From the cargo on offer to a loading condition."""
