"""A ship in a loading condition: her equilibrium, GZ curve, strength and criteria."""
