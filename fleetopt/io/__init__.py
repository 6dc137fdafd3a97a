"""Reading and validating what users bring; writing what they take away."""

FORMAT = 1
"""The version of every file format that this release reads and writes."""
