"""Text in rows and columns: a list of links, a matrix or adjacency lists. `weighing.py` decides which."""
