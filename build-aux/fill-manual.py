#!/usr/bin/env python3
"""Fills in the manual page's commands and flags from the command's own help.

Usage: fill-manual.py TEMPLATE PDNCG
"""

import re
import subprocess
import sys
from pathlib import Path

COMMAND = re.compile(r"^  (\w+)  ", re.MULTILINE)
GROUP = re.compile(r"^(\w.*):\n((?:  .*\n)+)", re.MULTILINE)
FLAG = re.compile(r"^  ((?:-\w, )?--\S+)(.*)\n((?:      .*\n)+)", re.MULTILINE)


def ask(*arguments: str) -> str:
    text = subprocess.check_output([sys.argv[2], *arguments], encoding="utf-8")
    return text.replace("\n    |", "|")


def escape(text: str) -> str:
    return " ".join(text.split()).replace("\\", "\\e").replace("-", "\\-")


def describe(flag: tuple[str, str, str]) -> str:
    name, value, text = map(escape, flag)
    value = value.replace("|", "|\\:")
    return f".TP\n\\fB{name}\\fR \\fI{value}\\fR\n\\&{text}\n"


def main() -> None:
    commands = ""
    shared: dict[str, dict[str, str]] = {}
    for name in COMMAND.findall(ask("--help")):
        text = ask(name, "--help")
        usage, summary = text.split("\n\n")[:2]
        groups = {heading: FLAG.findall(body) for heading, body in GROUP.findall(text)}
        own = "".join(map(describe, groups.pop("This command", [])))
        takes = [flag[0].split()[-1] for flag in groups["General"]]
        takes += [f"the {heading.lower()} flags" for heading in groups if heading != "General"]
        commands += f".SS {escape(usage.removeprefix('Usage: '))}\n{escape(summary)}\n"
        commands += f"It takes {escape(', '.join(takes))}.\n{own}"
        for heading, flags in groups.items():
            shared.setdefault(heading, {}).update((flag[0], describe(flag)) for flag in flags)
    listed = "".join(f".SS {heading}\n" + "".join(shared[heading].values()) for heading in shared)
    page = Path(sys.argv[1]).read_text(encoding="utf-8")
    page = page.replace("@COMMANDS@\n", commands).replace("@FLAGS@\n", listed)
    sys.stdout.buffer.write(page.encode())


if __name__ == "__main__":
    main()
