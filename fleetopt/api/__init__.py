"""One short function a command: take an object or a path, and call the library."""
