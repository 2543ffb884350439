"""Runs the commands and snippets of the README, docs/ and the manual, each page in an empty folder.

A page runs from top to bottom: its indented commands, its `sh` and `python` blocks, and each
`pdncg … -o …` within a line. tests/docs/inputs/PAGE.py first makes the files that it only names.

Not run here:
- What installs, builds or runs the tests. build-aux/test-on-debian covers that, in a fresh system,
  where the test `install` also installs the project and compiles the C snippet.
- The lesson in lessons.md, which the test `window-lessons` plays.
- MATLAB, and a block after <!-- not run: REASON -->, which is for what needs a cluster.

Usage: test-docs.py [PAGE...]
"""

import os
import re
import runpy
import shutil
import subprocess
import sys
import textwrap
from functools import partial

from support import SOURCE, raises, run

PIECE = re.compile(
    r"(?P<excuse>^<!-- not run: .+ -->\n+)?"
    r"(?:^ *```(?P<language>\w*)\n(?P<fenced>(?s:.*?))^ *```$"
    r"|(?<=\n\n)(?P<indented>(?: {4}.*\n)+))"
    r"|`(?P<inline>pdncg [^`A-Z…]* -o [^`A-Z…]*)`", re.MULTILINE)
BUILDS = re.compile(r"^(sudo|git|meson|ninja|cc|build-aux/\S+|\.ci/run)\b", re.MULTILINE)
NOT_CODE = ("text", "json", "csv", "matlab", "c", "ini")
# The window would not end, so its file goes to the command that opens it in the same way.
PRELUDE = """pdncg-workbench() { [ $# = 0 ] || pdncg info "$@"; }
SLURM_ARRAY_TASK_ID=0
"""


def is_shell(block):
    word = block.split()[0]
    return word.startswith("pdncg") or bool(block.split("\n")[0].isascii() and (
        shutil.which(word) or re.match(r"(for|cd|export|sudo)$|[A-Z_]+=|\S*/", word)))


def pieces_of(text):
    """Each piece to run, as (language, code)."""
    for match in PIECE.finditer(text):
        language = match["language"]
        code = textwrap.dedent(match["fenced"] or match["indented"] or "")
        if match["inline"]:
            # These repeat the paper's experiments at full size. Status 3 is the limit.
            is_long = re.match(r"pdncg example ", match["inline"])
            yield "sh", match["inline"] + (" --max-iterations 1 || [ $? = 3 ]" if is_long else "")
        elif match["excuse"] or language in NOT_CODE:
            continue
        elif language == "python":
            yield language, code
        elif BUILDS.search(code):
            assert not re.search(r"^pdncg ", code, re.MULTILINE), f"split this block:\n{code}"
        elif language == "sh" or (not language and is_shell(code)):
            yield "sh", code
        else:
            assert not language and not re.search(r"^\W*pdncg ", code, re.MULTILINE), code


def run_pieces(pieces, name):
    names = {"__name__": "__main__"}
    for language, code in pieces:
        if language == "python":
            exec(compile(code, name, "exec"), names)
        else:
            subprocess.run(["bash", "-euxo", "pipefail", "-c", PRELUDE + code], check=True,
                           stdin=subprocess.DEVNULL, stdout=sys.stderr)


def run_page(page):
    inputs = SOURCE / "tests/docs/inputs" / f"{page.stem}.py"
    if inputs.exists():
        runpy.run_path(str(inputs), run_name="__main__")
    run_pieces(pieces_of(page.read_text(encoding="utf-8")), page.name)


def run_manual():
    text = (SOURCE / "docs/pdncg.1.in").read_text(encoding="utf-8")
    examples = re.search(r"\.SH EXAMPLES\n\.nf\n(.+?)\.fi", text, re.DOTALL)[1].replace("\\-", "-")
    run_pieces([("sh", examples.replace("example phantom", "example phantom --size 32"))], "manual")


def faults_are_seen():
    for page in ("Text\n\n    pdncg --version\n    pdncg nothing\n", "```sh\nfalse | true\n```\n",
                 "Use `pdncg solve absent.npz -o x.png`.", "Text\n\n    seq 1 | pdncg nothing\n"):
        with raises(subprocess.CalledProcessError):
            run_pieces(pieces_of(page), "page")
    with raises(ZeroDivisionError):
        run_pieces(pieces_of("```python\nx = 0\n```\n\n```python\n1 / x\n```\n"), "page")
    with raises(AssertionError):
        list(pieces_of("```console\n$ pdncg nothing\n```\n"))
    assert not list(pieces_of("<!-- not run: a cluster -->\n\n    pdncg nothing\n"))


os.environ["PARALLEL_HOME"] = "."
pages = [page for page in (SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md")))
         if any(pieces_of(page.read_text(encoding="utf-8")))]
run({"faults_are_seen": faults_are_seen, "manual": run_manual}
    | {page.name: partial(run_page, page) for page in pages})
