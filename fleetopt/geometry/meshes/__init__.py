"""From a surface of triangles, as it really comes, to the sections of a hull."""
