"""No input is written over, and a killed writer leaves nothing for good."""
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np

from inputs import (coil_maps, discs, kspace, pdncg, save_cfl, save_picture, save_stack, sinogram,
                    solved)
from support import run_tests


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_inputs_are_never_written():
    theta = np.arange(0, 180, 9.0)
    np.save("sino.npy", sinogram(theta, 16))
    np.save("theta.npy", theta)
    np.save("maps.npy", coil_maps(2, 16, 16))
    np.save("exact.npy", discs(16))
    save_cfl("scan", kspace(coil_maps(2, 16, 16) * discs(16)).transpose(1, 2, 0)[:, :, None])
    save_stack("stack", 3, 16)
    save_picture("photo.png", discs(16))
    os.link("photo.png", "hard.png")
    os.symlink("photo.png", "soft.png")
    os.symlink("scan.hdr", "other.hdr")
    pdncg("restore photo.png --project p.pdncg")
    before = contents()
    for line in ["solve scan.hdr -o scan.cfl", "solve scan.cfl -o other.cfl",
                 "solve scan.cfl -o x.npy --report scan.hdr",
                 "solve scan.cfl --sensitivities maps.npy -o maps.npy",
                 "solve sino.npy --angles theta.npy -o theta.npy",
                 "solve sino.npy --angles theta.npy --project theta.npy",
                 "restore stack --slice 1 -o stack/1.png", "restore stack --slice 1 -o stack/2.png",
                 "restore stack --slice all -o x.npy --report stack/0.png",
                 "restore photo.png -o hard.png", "restore photo.png -o soft.png",
                 "restore soft.png -o stack/../photo.png",
                 "restore photo.png --reference exact.npy -o exact.npy",
                 "spectrum photo.png -o photo.png", "replay p.pdncg -o x.npy --report p.pdncg"]:
        said = pdncg(line, 2, "it is an input")
        assert "converged" not in said and contents() == before, line


def test_a_former_result_is_replaced():
    save_stack("stack", 2, 16)
    first = solved("restore stack --c 0.01")
    for c in "0.01", "0.5":
        pdncg(f"restore stack --c {c} -o stack/result.npy")
    assert np.abs(np.load("stack/result.npy") - first).max() > 0.05


def test_gathering_spares_the_folder():
    save_stack("stack", 3, 16)
    pdncg("restore stack --slice all -o out")
    os.symlink("out/slice-0002.npy", "link.npy")
    before = contents()
    for flag in ["--gather out/slice-0001.npy", "--gather link.npy", "--report out/c.txt",
                 "--report out/slice-0000.json", "--report out/volume.txt"]:
        pdncg(f"restore stack --slice all -o out {flag}", 2, "the folder's own files")
    assert contents() == before
    pdncg("restore stack --slice all -o out --gather out/all.npy")


def leftovers():
    return sorted(name for name in os.listdir() if name.startswith(".pdncg-"))


def test_a_kill_leaves_nothing_for_good():
    np.save("large.npy", np.random.default_rng(1).random((700, 700)))
    for _ in range(20):
        writer = subprocess.Popen("pdncg restore large.npy --c 1e-9 --tol 0.1 -q -o a.csv".split())
        while writer.poll() is None and not leftovers():
            time.sleep(0.001)
        writer.kill()
        writer.wait()
        if leftovers():
            break
    (killed,) = leftovers()
    alive = re.sub(r"-\d+-(\w+)$", rf"-{os.getpid()}-\1", killed)
    elsewhere, stale, unrelated = ".pdncg-0000000f-1-AAAAAA", ".pdncg-B2C4D6", ".pdncg-notes"
    for name in alive, elsewhere, stale, unrelated:
        shutil.copy(killed, name)
    for name in stale, unrelated:
        os.utime(name, (0, 0))
    pdncg("example phantom --size 16 -o b.npy")
    assert leftovers() == sorted([alive, elsewhere, unrelated])


if __name__ == "__main__":
    run_tests(globals())
