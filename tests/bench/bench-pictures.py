#!/usr/bin/python3
"""Rows of the benchmark for `pdncg restore`, against scikit-image.

Usage: bench-pictures.py PDNCG [noise] [shake] [tiles] [large] [race]    default: all. Writes in
the current folder.
"""

import bisect
import json
import subprocess
import sys
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, signal
from skimage import data, io, restoration

Picture: TypeAlias = NDArray[np.float64]
RANDOM = np.random.default_rng(1)
PHOTOS = Path(data.__file__).parent


def photo(name: str) -> Picture:
    return io.imread(PHOTOS / name) / 255


def save(name: str, picture: Picture) -> Picture:
    """Returns the picture as the 8-bit file has it."""
    io.imsave(name, np.round(255 * np.clip(picture, 0, 1)).astype(np.uint8), check_contrast=False)
    return io.imread(name) / 255


def restore(name: str, *flags: str) -> tuple[Picture, float]:
    """Returns the result and its c."""
    files = ["-o", "out.npy", "--report", "out.json"]
    subprocess.run([sys.argv[1], "restore", name, "-q", *flags, *files], check=True)
    return np.load("out.npy"), json.loads(Path("out.json").read_text())["c"]


def psnr(picture: Picture, truth: Picture) -> float:
    return float(-10 * np.log10(np.mean((picture - truth) ** 2)))


def distance(picture: Picture, reference: Picture) -> float:
    return float(np.linalg.norm(picture - reference) / np.linalg.norm(reference))


def chambolle(picture: Picture, weight: float, steps: int = 200, eps: float = 2e-4) -> Picture:
    axis = -1 if picture.ndim == 3 else None
    return restoration.denoise_tv_chambolle(
        picture, weight, eps=eps, max_num_iter=steps, channel_axis=axis
    )


def row(work: str, measured: str, target: str = "") -> None:
    print(f"| {work} | {measured} | {target} |", flush=True)


def noise() -> None:
    truth = photo("astronaut.png")[:256, 100:356]
    kinds = [("white", 0, "in.png"), ("correlated", 0.8, "in.png"), ("JPEG", 0, "in.jpg")]
    for kind, width, name in kinds:
        grain = ndimage.gaussian_filter(RANDOM.standard_normal(truth.shape), (width, width, 0))
        noisy = save(name, truth + 0.05 * grain / grain.std())
        result, c = restore(name)
        best = max(psnr(restore(name, "--c", str(c * k))[0], truth) for k in (0.5, 0.7, 1, 1.4, 2))
        theirs = max(psnr(chambolle(noisy, w), truth) for w in np.geomspace(0.01, 0.2, 9))
        row(
            f"5% {kind} noise: automatic c, the best c, scikit-image's TV at its best weight",
            f"**{psnr(result, truth):.1f}**, {best:.1f}, {theirs:.1f} dB",
            "within 1 dB of the best c",
        )


def shaken_psf(side: int) -> Picture:
    path = np.cumsum(ndimage.gaussian_filter1d(RANDOM.standard_normal((400, 2)), 25, axis=0), 0)
    path -= (path.max(0) + path.min(0)) / 2
    psf = np.zeros((side, side))
    path = path * (side - 3) / np.ptp(path, 0).max() + side // 2
    np.add.at(psf, tuple(np.round(path).astype(int).T), 1)
    psf = ndimage.gaussian_filter(psf, 0.5)
    return psf / psf.sum()


def shake() -> None:
    """The peers get the picture with its edges continued, which suits them best."""
    for name, side in [("camera.png", 15), ("coins.png", 21), ("camera.png", 27)]:
        scene, psf, half = photo(name)[40:300, 100:360], shaken_psf(side), side // 2
        truth = scene[half:-half, half:-half]
        blurred = signal.fftconvolve(scene, psf, "valid")
        blurred = save("in.png", blurred + 0.01 * RANDOM.standard_normal(blurred.shape))
        np.save("psf.npy", psf)
        ours = psnr(restore("in.png", "--psf", "psf.npy")[0], truth)
        padded, inside = np.pad(blurred, 2 * side, "edge"), slice(2 * side, -2 * side)
        wiener = [restoration.wiener(padded, psf, k) for k in np.geomspace(1e-3, 1, 13)]
        lucy = [restoration.richardson_lucy(padded, psf, steps) for steps in (5, 10, 20, 40)]
        best = [max(psnr(x[inside, inside], truth) for x in peer) for peer in (wiener, lucy)]
        row(
            f"a {side}-pixel shake and 1% noise: automatic c, best Wiener, best Richardson-Lucy",
            f"**{ours:.1f}**, {best[0]:.1f}, {best[1]:.1f} dB",
            "above both",
        )


def large_photo(name: str, height: int, width: int) -> Picture:
    scene = photo("coffee.png")
    scene = np.pad(scene, ((0, height), (0, width), (0, 0)), "symmetric")[:height, :width]
    return save(name, scene + 0.05 * RANDOM.standard_normal(scene.shape, np.float32))


def tiles() -> None:
    large_photo("in.tif", 400, 600)
    tiled = restore("in.tif", "--tile", "256")[0]
    error = distance(tiled, restore("in.tif", "--tol", "1e-5")[0])
    row(
        "a tiled result's distance from an untiled one, and from the minimiser",
        f"**{distance(tiled, restore('in.tif')[0]):.1e}**, {error:.1e}",
        "≤ 1e-3",
    )


def whole_process(name: str) -> tuple[float, float]:
    """Returns the seconds and the peak memory in MiB."""
    command = [sys.argv[1], "restore", name, "-q", "-o", "out.tif"]
    timed = ["/usr/bin/time", "-f", "%e %M", *command]
    done = subprocess.run(timed, check=True, capture_output=True)
    seconds, kibibytes = done.stderr.split()[-2:]
    return float(seconds), float(kibibytes) / 1024


def large() -> None:
    large_photo("tenth.tif", 948, 1266)
    large_photo("large.tif", 3000, 4000)
    small, (ours, memory) = whole_process("tenth.tif")[0], whole_process("large.tif")
    row("denoising in colour, whole processes: 12 ÷ 1.2 megapixels",
        f"{ours:.1f} s ÷ {small:.1f} s = **{ours / small:.1f}**", "≤ 12")
    row("peak memory at 12 megapixels", f"**{memory:.0f} MiB**", "≤ 2048")


def race() -> None:
    """Grey, so that both minimise the same function. Each is told when it has arrived."""
    goal, truth = 1e-3, photo("camera.png")
    noisy = save("in.png", truth + 0.05 * RANDOM.standard_normal(truth.shape))
    c = restore("in.png")[1]
    minimiser = restore("in.png", "--c", str(c), "--mu", "1e-7", "--tol", "1e-6")[0]
    np.save("minimiser.npy", minimiser)
    single = noisy.astype(np.float32)  # which scikit-image is quicker at

    def arrives(steps: int) -> bool:
        return distance(chambolle(single, c, steps, 0), minimiser) <= goal

    steps = 16
    while not arrives(steps):
        steps *= 2
        assert steps < 10_000, "scikit-image is heading for another minimiser"
    steps = bisect.bisect_left(range(steps), True, 1, key=arrives)
    flags = ["--c", str(c), "--reference", "minimiser.npy", "--stop-error", str(goal)]
    assert distance(restore("in.png", *flags)[0], minimiser) <= goal
    ours = min(timeit.repeat(lambda: restore("in.png", *flags), number=1))
    theirs = min(timeit.repeat(lambda: chambolle(single, c, steps, 0), number=1))
    row(
        "denoising `camera` at 512² to error 1e-3: the whole `pdncg restore` ÷ the call of "
        f"`denoise_tv_chambolle` ({steps} steps)",
        f"{1e3 * ours:.0f} ms ÷ {1e3 * theirs:.0f} ms = **{ours / theirs:.2f}**",
        "≤ 1",
    )


PARTS: dict[str, Callable[[], None]] = {
    "noise": noise, "shake": shake, "tiles": tiles, "large": large, "race": race}
for part_name in sys.argv[2:] or PARTS:
    PARTS[part_name]()
