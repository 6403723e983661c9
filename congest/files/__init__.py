"""Writing result files without losing anything that the user needs."""

from congest.files.writing import replacing, write_csv

__all__ = ["replacing", "write_csv"]
