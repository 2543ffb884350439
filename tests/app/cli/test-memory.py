"""Each kind of source under a falling limit on memory, down to where nothing can be read."""
import re
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.io import savemat, wavfile

from inputs import coil_maps, discs, kspace, save_exchange, save_picture
from support import noise, run

SIDE = 768
MEBIBYTE = 1 << 20
# Below this, arrays are taken unasked: see app/base/memory.c.
SMALL = 2 * MEBIBYTE


def limited(mebibytes, line):
    """A limit on data leaves the libraries' code out, so it means the same on every machine."""
    return subprocess.run(["prlimit", f"--data={mebibytes * MEBIBYTE}", "pdncg", *line.split()],
                          capture_output=True, encoding="utf-8", timeout=120)


def check(line):
    line += " --c 0.1 --max-iterations 1 --warm-up off --quiet"
    limit = 64
    while limited(limit, line).returncode not in (0, 3):
        limit = limit * 3 // 2
        assert limit < 4096, limited(limit, line)
    refusals = 0
    while limit > 24:
        limit -= max(3, limit // 9)
        done = limited(limit, line)
        if done.returncode in (0, 3):
            continue
        refusals += 1
        assert done.returncode == 1 and re.fullmatch(r"pdncg: .*memory.*\n", done.stderr), done
        unasked = re.search(r"(\d+) more bytes", done.stderr)
        assert not unasked or int(unasked[1]) < SMALL, done
        assert not list(Path().glob(".pdncg-*"))
    assert refusals > 3


def photo():
    save_picture("a.jpg", np.dstack([discs(SIDE)] * 3) + 0.05 * noise(SIDE, SIDE, 3))
    check("restore a.jpg --tile 200 -o b.png --project p.pdncg")


def holes_and_blur():
    picture = np.dstack([255 * discs(SIDE)] * 3 + [255 * (noise(SIDE, SIDE) < 2)])
    Image.fromarray(picture.astype(np.uint8)).save("a.png")
    np.save("psf.npy", np.pad(np.ones((3, 3)), SIDE // 2 - 2))
    check("restore a.png --psf psf.npy --background 0.01 --bin 2 -o b.tif --project p.pdncg")


def complex_picture():
    np.save("a.npy", discs(SIDE) * coil_maps(1, SIDE, SIDE)[0])
    check("restore a.npy --bin 2 -o b.mat")


def original():
    save_picture("a.png", discs(SIDE))
    check("solve a.png --operator fourier --noise-psnr 30 --scramble -o b.npy --project p.pdncg")


def sound():
    wavfile.write("a.wav", 8000, noise(SIDE * SIDE // 2).astype(np.float32))
    check("solve a.wav --model dct -o b.wav")


def patterns():
    savemat("a.mat", {"A": noise(600, 4096), "b": noise(600)})
    check("solve a.mat --keep 0.5 --subset coarsest -o b.npy --project p.pdncg")


def hadamard():
    np.save("a.npy", noise(1024 * 512))
    check("solve a.npy --hadamard sequency --shape 1024x512 --keep 0.5 --truth all -o b.npy")


def measurement_set():
    b = np.where(noise(SIDE * SIDE) > 3, np.nan, noise(SIDE * SIDE, seed=2))
    np.savez("a.npz", operator="dct", shape=(SIDE, SIDE), b=b, weights=np.ones(b.size))
    check("solve a.npz -o b.npy")


def coils():
    np.save("a.npy", kspace(coil_maps(12, 256, 256) * discs(256)).astype(np.complex64))
    check("solve a.npy --pattern cartesian --ratio 0.5 -o b.npy --project p.pdncg")


def scan():
    save_exchange("a.h5", np.linspace(0, 180, 1200), 600, 1)
    check("solve a.h5 --bin 4 --views 100 --axis-shift 1 -o b.tif")


def volume():
    np.save("a.npy", np.stack([discs(256).astype(np.float32)] * 12))
    check("restore a.npy --slice all -o b.tif")


def address_space():
    """OpenBLAS would wait for ever for room for its threads."""
    for mebibytes in range(120, 400, 40):
        done = subprocess.run(["prlimit", f"--as={mebibytes * MEBIBYTE}", "pdncg", "example",
                               "phantom", "--c", "0.1", "-o", "a.npy"], capture_output=True,
                              encoding="utf-8", timeout=60)
        is_loaded = done.returncode != 127
        assert done.returncode == 0 or not is_loaded or "memory" in done.stderr, done


if __name__ == "__main__":
    run({kind.__name__: kind for kind in [photo, holes_and_blur, complex_picture, original, sound,
                                          patterns, hadamard, measurement_set, coils, scan,
                                          volume, address_space]})
