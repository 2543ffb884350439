#!/usr/bin/env python3
"""Checks the order of includes against layers.txt, and the sizes of folders and files.

A file and its header count as one module, and modules may not include each other in a circle.
A header at the top of solver/, app/ or ui/ comes before that part's folders, and a .c file there
after them. From outside, the solver is seen only through its top.

Usage: check-layout.py [TOP-FOLDER]
"""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

MOST_FILES = 16
MOST_LINES = 600
INCLUDE = re.compile(r'\s*#\s*include\s*"([^"]+)"')

Order = dict[str, list[str]]


def read_order(top: Path) -> Order:
    lines = (top / "build-aux/layers.txt").read_text(encoding="utf-8").splitlines()
    pairs = (line.split(":") for line in lines if line and not line.startswith("#"))
    return {part: folders.split() for part, folders in pairs}


def place_of(file: Path, order: Order) -> tuple[int, int] | None:
    part, *rest = file.parts
    if part not in order:
        return None
    folder = "/".join(rest[:-1])
    if not folder:
        return list(order).index(part), -1 if file.suffix == ".h" else len(order[part])
    return (list(order).index(part), order[part].index(folder)) if folder in order[part] else None


def includes_of(top: Path, file: Path) -> Iterator[tuple[int, Path]]:
    """Headers that the build makes are not found, and are passed over."""
    for number, line in enumerate((top / file).read_text(encoding="utf-8").splitlines(), 1):
        if match := INCLUDE.match(line):
            candidates = (folder / match[1] for folder in (top / file.parent, top, top / "solver"))
            if found := next(filter(Path.is_file, candidates), None):
                yield number, found.resolve().relative_to(top)


def order_faults(top: Path, files: list[Path], order: Order) -> Iterator[str]:
    modules: dict[Path, set[Path]] = defaultdict(set)
    for file in files:
        place = place_of(file, order)
        if place is None:
            yield f"{file}: its folder is not in build-aux/layers.txt"
            continue
        for number, header in includes_of(top, file):
            other = place_of(header, order)
            if other is None or other > place:
                yield f"{file}:{number}: {header} is not before it in build-aux/layers.txt"
            elif header.parts[0] == "solver" != file.parts[0] and len(header.parts) > 2:
                yield f"{file}:{number}: {header} is private to the solver"
            elif header.parent == file.parent and header.stem != file.stem:
                if other == place:
                    modules[file.with_suffix("")].add(header.with_suffix(""))
    while True:
        try:
            TopologicalSorter(modules).prepare()
            return
        except CycleError as error:
            circle = error.args[1][::-1]
            yield "includes run in a circle: " + " -> ".join(map(str, circle))
            modules[circle[0]].remove(circle[1])


def size_faults(top: Path, files: list[Path]) -> Iterator[str]:
    for folder, count in Counter(file.parent for file in files if file.suffix == ".c").items():
        if count > MOST_FILES:
            yield f"{folder}: {count} .c files, and at most {MOST_FILES} are allowed"
    for file in files:
        if (count := (top / file).read_bytes().count(b"\n")) > MOST_LINES:
            yield f"{file}: {count} lines, and at most {MOST_LINES} are allowed"


def sources(top: Path, parts: list[str], suffixes: tuple[str, ...]) -> list[Path]:
    found = (file for part in parts for file in (top / part).rglob("*"))
    return sorted(file.relative_to(top) for file in found if file.suffix in suffixes)


def main() -> int:
    top = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent).resolve()
    order = read_order(top)
    faults = [
        *order_faults(top, sources(top, list(order), (".c", ".h")), order),
        *size_faults(top, sources(top, [*order, "tests", "resources"], (".c", ".h", ".py", ".ui"))),
    ]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
