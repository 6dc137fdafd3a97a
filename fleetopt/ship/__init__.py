"""The ship model, which every analysis takes."""
