"""From a design's variables to a ship: weights, power, capacity, freeboard and loading conditions."""
