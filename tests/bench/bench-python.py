"""A solve through the module, whole, against the seconds that the command reports for it.

Usage: bench-python.py COMMAND
"""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pdncg

ROUNDS = 7


def compare(name: str, path: Path, c: float, mu: float, tol: float) -> None:
    entries = dict(np.load(path))
    command = [sys.argv[1], "solve", str(path), f"--c={c}", f"--mu={mu}", f"--tol={tol}", "--quiet",
               "-o", "x.npy", "--report", "report.json"]
    ours, theirs = [], []
    for _ in range(ROUNDS):
        subprocess.run(command, check=True)
        theirs.append(json.loads(Path("report.json").read_text(encoding="utf-8"))["seconds"])
        began = time.perf_counter()
        A = entries["A"] if "A" in entries else pdncg.Operator(
            str(entries["operator"]), entries["shape"], rows=entries["rows"],
            permutation=entries["permutation"])
        pdncg.solve(A, entries["b"], entries["shape"], c=c, mu=mu, tol=tol)
        ours.append(time.perf_counter() - began)
    print(f"| {name}: `pdncg.solve` in Python ÷ the command's solve | {1e3 * min(ours):.0f} ms ÷ "
          f"{1e3 * min(theirs):.0f} ms = **{min(ours) / min(theirs):.2f}** | ≤ 1.1 |")


subprocess.run([sys.argv[1], "example", "phantom", "--quiet", "-o", "phantom.npz"], check=True)
compare("the 256² phantom", Path("phantom.npz"), 5.39e-2, 1e-5, 1e-3)
subprocess.run([sys.argv[1], "example", "phantom", "--size=64", "--operator=matrix", "--ratio=0.4",
                "--quiet", "-o", "matrix.npz"], check=True)
compare("a dense matrix of 1638×4096", Path("matrix.npz"), 0.02, 1e-4, 1e-6)
