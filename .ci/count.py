"""Counts the TAP test cases in Meson's logs, each once, by its worst outcome.

Usage: count.py FAILED-STAGES LOG...
"""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path

CASE = re.compile(r"^(ok|not ok) (\d+)(.*)$", re.MULTILINE)


class Outcome(IntEnum):
    SKIPPED = 0
    PASSED = 1
    FAILED = 2


def cases_in(log: Path) -> Iterator[tuple[str, Outcome]]:
    for line in log.read_text(encoding="utf-8").splitlines():
        program = json.loads(line)
        cases = CASE.findall(program["stdout"])
        for verdict, number, rest in cases:
            passed = Outcome.SKIPPED if "# SKIP" in rest else Outcome.PASSED
            yield f"{program['name']} {number}", passed if verdict == "ok" else Outcome.FAILED
        # A crash, a leak or a timeout prints no "not ok".
        if program["result"] not in ("OK", "SKIP") and all(case[0] == "ok" for case in cases):
            yield program["name"], Outcome.FAILED


def main() -> int:
    worst: dict[str, Outcome] = {}
    for log in filter(Path.exists, map(Path, sys.argv[2:])):
        for name, outcome in cases_in(log):
            worst[name] = max(outcome, worst.get(name, outcome))
    counts = Counter(worst.values())
    failed = counts[Outcome.FAILED] or int(sys.argv[1])
    print(f"{counts[Outcome.SKIPPED]} skipped")
    print(f"{counts[Outcome.PASSED]} passed, {failed} failed")
    return 1 if failed or not counts[Outcome.PASSED] else 0


if __name__ == "__main__":
    sys.exit(main())
