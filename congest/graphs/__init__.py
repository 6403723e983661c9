"""Where graphs come from, and how their weights become the integers that the paper needs."""
