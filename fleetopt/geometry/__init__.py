"""Buoyant bodies, whether geometry, a booklet's tables or a fitted family answers for them."""
