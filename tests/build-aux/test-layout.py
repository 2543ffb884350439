#!/usr/bin/env python3
"""check-layout.py finds each kind of fault in a small tree, and none in a sound one. Prints TAP."""

import subprocess
import sys
import tempfile
from pathlib import Path

CHECK = Path(__file__).resolve().parents[2] / "build-aux/check-layout.py"
SOUND = {
    "build-aux/layers.txt": "solver: core\napp: base text\nui: draw\n",
    "solver/pdncg.h": "",
    "solver/core/team.h": '#include "pdncg.h"\n',
    "app/base/error.h": '#include "pdncg.h"\n#include "app/base/generated.h"\n',
    "app/text/cells.h": '#include "app/base/error.h"\n',
    "app/text/table.h": "",
    "app/text/table.c": '#include "table.h"\n#include "cells.h"\n' + "\n" * 598,
    "ui/draw/axis.h": '#include "app/text/table.h"\n',
    "ui/main.c": '#include "ui/draw/axis.h"\n',
    **{f"app/base/{number}.c": "" for number in range(16)},
}
CASES = {
    "sound": ({}, ""),
    "later-folder": ({"app/base/0.c": '\n#include "../text/cells.h"\n'}, "0.c:2: app/text/cells.h"),
    "later-part": ({"app/text/cells.c": '#include "ui/draw/axis.h"\n'}, "is not before it"),
    "private": ({"app/text/cells.c": '#include "core/team.h"\n'}, "private to the solver"),
    "circle": ({"app/text/cells.c": '#include "app/text/table.h"\n'}, "in a circle"),
    "unlisted": ({"app/new/thing.c": ""}, "folder is not in"),
    "many-files": ({"app/base/more.c": ""}, "17 .c files"),
    "long-file": ({"tests/long.c": "\n" * 601}, "601 lines"),
}

print(f"1..{len(CASES)}")
for number, (name, (changes, expected)) in enumerate(CASES.items(), 1):
    with tempfile.TemporaryDirectory() as top:
        for path, text in (SOUND | changes).items():
            Path(top, path).parent.mkdir(parents=True, exist_ok=True)
            Path(top, path).write_text(text)
        run = subprocess.run([sys.executable, CHECK, top], capture_output=True, text=True)
    faults = 1 if expected else 0
    passed = expected in run.stdout and run.returncode == len(run.stdout.splitlines()) == faults
    print("ok" if passed and not run.stderr else "not ok", number, name)
    sys.stderr.write(run.stdout + run.stderr)
