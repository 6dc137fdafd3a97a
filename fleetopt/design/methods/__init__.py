"""The published methods that estimate a concept design, each a plain function of arrays."""
