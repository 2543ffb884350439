"""Prints the folder for the package, from the prefix, and then the way from there to the library.

Usage: install-folders.py PREFIX LIBDIR
"""

import os
import site
import sys
import sysconfig
from pathlib import Path


def modules_folder(prefix: Path) -> Path:
    """One that this Python searches; otherwise where a Python in that prefix would look."""
    for folder in map(Path, site.getsitepackages()):
        if any(folder.is_relative_to(prefix / lib) for lib in ("lib", "lib64")):
            return folder
    bases = {"base": str(prefix), "platbase": str(prefix)}
    return Path(sysconfig.get_path("platlib", "posix_prefix", bases))


prefix = Path(sys.argv[1])
package = modules_folder(prefix) / "pdncg"
print(package.relative_to(prefix))
print(os.path.relpath(prefix / sys.argv[2], package))
