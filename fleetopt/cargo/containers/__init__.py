"""Container vessels: what one can carry, and where a load list goes."""
