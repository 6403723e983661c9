"""What algorithms are built from: the tree, casts, source detection, ruling sets and composition."""
