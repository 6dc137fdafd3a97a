"""Reading and validating what users bring; writing what they take away."""
