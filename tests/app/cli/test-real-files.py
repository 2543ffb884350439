"""Other people's files, where they are at hand: each that opens is solved, saved and replayed."""
import re
import subprocess
from unittest import SkipTest

from inputs import pdncg
from support import SOURCE, run_tests

DATA = SOURCE.parent / "shared/data"
# A few steps show as much as many.
BRIEFLY = "--c 0.05 --max-iterations 2 --quiet --project p.pdncg"


def test_each_is_saved_and_replayed():
    if not DATA.is_dir():
        raise SkipTest("the files are absent")
    count = 0
    for path in sorted(DATA.glob("*/*")):
        for command in "solve --size 64", "solve", "restore --bin 4":
            done = subprocess.run(["pdncg", *f"{command} {BRIEFLY}".split(), path],
                                  capture_output=True)
            assert 0 <= done.returncode <= 3, (path, command, done)
            if done.returncode in (1, 2):
                continue
            said = pdncg("replay p.pdncg -o x.npy", done.returncode)
            assert float(re.search(r"saved result: (\S+)", said)[1]) < 1e-9, (path, said)
            count += 1
    assert count > 50


if __name__ == "__main__":
    run_tests(globals())
