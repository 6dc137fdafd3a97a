"""The revenue loader: the best-paying cargo mix that leaves a ship stable."""
