"""Checking where a command is told to write."""

import os
from pathlib import Path

from congest.errors import InputError


def check_destinations(graph: str, **paths: Path | None) -> None:
    """Refuse, before a long run, the paths that could not be written or would destroy something."""
    taken = {Path(graph).resolve(): "the input"}
    for option, path in paths.items():
        if path is None:
            continue
        if path.is_dir():
            raise InputError(f"--{option} {path} is a folder")
        if not path.exists() and not path.resolve().parent.is_dir():
            raise InputError(f"--{option} {path}: the folder {path.parent} does not exist")
        if not os.access(path if path.exists() else path.resolve().parent, os.W_OK):
            raise InputError(f"--{option} {path}: permission denied")
        for other, role in taken.items():
            if other == path.resolve() or (other.is_file() and path.is_file() and other.samefile(path)):
                raise InputError(f"--{option} {path} would overwrite {role}")
        taken[path.resolve()] = f"the file for --{option}"
