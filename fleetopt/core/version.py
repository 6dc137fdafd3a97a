"""The release, and the file format that it reads and writes."""

VERSION = "1.0.0"
FORMAT = 1
