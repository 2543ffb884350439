"""Files as instruments write them, and running the command on them."""
import json
import shlex
import subprocess
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from PIL import Image

from support import SOURCE, noise

FIXTURES = SOURCE / "tests/app/support/fixtures"
# Discs as x, y, radius and density, in a field from −1 to 1.
DISCS = [(0, 0, 0.75, 0.4), (0.3, 0.25, 0.2, 0.6), (-0.35, -0.1, 0.15, -0.3), (0, -0.45, 0.1, 0.5)]


def pdncg(line: str, status: int = 0, says: str = "", prefix: str = "") -> str:
    """Runs it, checks its exit status and its words, and returns all that it printed."""
    done = subprocess.run(shlex.split(f"{prefix} pdncg {line}"), stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, encoding="utf-8", timeout=300)
    assert done.returncode == status and says in done.stdout and "Sanitizer" not in done.stdout, (
        line, done.returncode, done.stdout)
    return done.stdout


def solved(line: str, says: str = "") -> Any:
    pdncg(f"{line} -o out.npy --report out.json", says=says)
    return np.load("out.npy")


def report() -> Any:
    return json.loads(Path("out.json").read_text(encoding="utf-8"))


def error(found: Any, truth: Any) -> float:
    assert found.shape == truth.shape, (found.shape, truth.shape)
    return float(np.linalg.norm(found - truth) / np.linalg.norm(truth))


def discs(height: int, width: int = 0) -> Any:
    """Each pixel is the mean of 4×4 points."""
    width = width or height
    y, x = ((np.arange(4 * n) + 0.5) / (2 * n) - 1 for n in (height, width))
    fine = sum(density * (np.hypot(x - across, -y[:, None] - up) < radius)
               for across, up, radius, density in DISCS)
    return np.reshape(fine, (height, 4, width, 4)).mean((1, 3))


def sinogram(degrees: Any, detectors: int, fan: float = np.inf) -> Any:
    """The discs' chords in closed form, in pixels. `fan` is the source's distance in pixels."""
    t = (np.arange(detectors) + 0.5) * 2 / detectors - 1
    tilt = np.arctan(t * detectors / 2 / fan)
    angle = np.radians(degrees)[:, None] - tilt
    return sum(density * detectors * np.sqrt(np.maximum(
        radius**2 - (t * np.cos(tilt) - x * np.cos(angle) - y * np.sin(angle))**2, 0))
        for x, y, radius, density in DISCS)


def noisy(picture: Any, seed: int = 1) -> Any:
    return picture + 0.03 * noise(*picture.shape, seed=seed)


def save_picture(path: str, picture: Any, **options: Any) -> None:
    """From 0 to 1, in 8 bits."""
    Image.fromarray(np.round(255 * np.clip(picture, 0, 1)).astype(np.uint8)).save(path, **options)


def save_stack(folder: str, count: int, side: int = 24) -> None:
    Path(folder).mkdir()
    for k in range(count):
        save_picture(f"{folder}/{k}.png", noisy(discs(side), k))


def coil_maps(coils: int, height: int, width: int) -> Any:
    y, x = np.meshgrid(np.linspace(-1, 1, height), np.linspace(-1, 1, width), indexing="ij")
    turn = 2 * np.pi * np.arange(coils)[:, None, None] / coils
    maps = np.exp(0.8 * (x * np.cos(turn) + y * np.sin(turn)) + 1j * (turn + x * np.sin(turn)))
    return maps / np.linalg.norm(maps, axis=0)


def kspace(pictures: Any, axes: tuple[int, ...] = (-2, -1)) -> Any:
    centred = np.fft.ifftshift(pictures, axes)
    return np.fft.fftshift(np.fft.fftn(centred, axes=axes, norm="ortho"), axes)


def save_cfl(stem: str, array: Any) -> None:
    Path(f"{stem}.hdr").write_text(f"# Dimensions\n{' '.join(map(str, array.shape))}\n")
    array.astype(np.complex64).ravel("F").tofile(f"{stem}.cfl")


def save_exchange(path: str, theta: Any, side: int = 32, rows: int = 3) -> Any:
    """Counts over a dark field of 500 and a flat one of 4500. Returns the slices' truth."""
    counts = 500 + 4000 * np.exp(-0.05 * sinogram(theta, side))
    with h5py.File(path, "w") as file:
        file["exchange/data"] = np.repeat(counts[:, None], rows, 1).round().astype(np.uint16)
        file["exchange/data_dark"] = np.full((1, rows, side), 500, np.uint16)
        file["exchange/data_white"] = np.full((2, rows, side), 4500, np.uint16)
        file["exchange/theta"] = theta
    return 0.05 * discs(side)
