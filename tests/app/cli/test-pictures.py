"""Pictures whose files say more than their pixels, and tiles."""
import struct

import numpy as np
from PIL import Image, PngImagePlugin
from scipy.signal import convolve2d

from inputs import FIXTURES, discs, error, noisy, pdncg, report, save_picture, solved
from support import noise, run_tests


def test_the_released_project_of_a_photo_with_a_profile():
    project = FIXTURES / "project-2-profile.pdncg"
    pdncg(f"replay '{project}' -o x.png")
    with Image.open("x.png") as picture, np.load(project) as stored:
        assert picture.info["icc_profile"] == stored["problems/0/profile"].tobytes()
        assert b"\x80" in picture.info["icc_profile"]


def test_tiles_keep_the_tolerance_of_a_faint_result():
    for seed, faintness in enumerate([0.3, 0.05, 0.02]):
        np.save("faint.npy", noise(72, 72, seed=seed) + faintness * discs(72))
        exact = solved("restore faint.npy --c 1.2 --mu 1e-3 --tol 1e-8")
        assert error(solved("restore faint.npy --c 1.2 --mu 1e-3 --tile 24"), exact) < 2e-3
        assert report()["tiles"] >= 9


def test_a_psf_round_the_corners():
    kernel = np.outer([1, 4, 6, 3, 1], [1, 2, 5, 4, 1]) / 195
    np.save("blurred.npy", convolve2d(discs(32), kernel, "same"))
    for height, width in (32, 32), (15, 10):
        centred = np.roll(np.pad(kernel, [(0, height - 5), (0, width - 5)]),
                          (height // 2 - 2, width // 2 - 2), (0, 1))
        np.save("centred.npy", centred)
        np.save("corner.npy", np.fft.ifftshift(centred))
        control = solved("restore blurred.npy --psf centred.npy")
        assert error(control, discs(32)) < 0.05 and report()["notices"] == []
        assert error(solved("restore blurred.npy --psf corner.npy", "corners"), control) < 1e-9
    assert error(solved("restore blurred.npy --psf corner.npy --psf-origin centre"), control) > 0.2
    for centred in np.eye(7), np.ones((1, 9)), np.ones((2, 2)), np.ones((6, 6)):
        np.save("centred.npy", centred)
        assert "corners" not in pdncg("info blurred.npy --psf centred.npy")


def test_a_psf_of_three_axes():
    np.save("stack.npy", np.stack(5 * [discs(16)]))
    np.save("psf.npy", 1 + np.hanning(5)[:, None, None] * np.ones((5, 5)))
    solved("restore stack.npy --psf psf.npy", "blur across slices cannot be removed")
    np.save("psf.npy", np.ones((1, 1)))
    solved("restore stack.npy --psf psf.npy")
    assert report()["warnings"] == []


def test_imagej_calibration():
    counts = np.round(1500 * discs(24) - 600)
    for lines, stored, expected, mode in [
            ("cf=0\nc0=-32768.0\nc1=1.0", counts + 32768, counts, "I"),
            ("cf=1\nc0=2\nc1=0.5\nc2=1e-3", counts + 600,
             np.polyval([1e-3, 0.5, 2], counts + 600), "F")]:
        Image.fromarray(stored.astype(np.uint16)).save("a.tif", description=f"ImageJ=1.5\n{lines}")
        pdncg("restore a.tif --c 1e-6 -o b.tif", says="ImageJ")
        with Image.open("b.tif") as written:
            assert written.mode == mode and error(np.array(written), expected) < 1e-3
    Image.fromarray(stored.astype(np.uint16)).save("a.tif", description="ImageJ=1.5\ncf=7\nc0=1")
    pdncg("info a.tif", says="was not applied")


def test_gamma_and_resolution_are_kept():
    chunks = PngImagePlugin.PngInfo()
    chunks.add(b"gAMA", struct.pack(">I", 100000))
    chunks.add(b"cHRM", struct.pack(">8I", 34570, 35850, 64000, 33000, 21000, 71000, 15000, 6000))
    save_picture("a.png", noisy(discs(24)), pnginfo=chunks, dpi=(600, 300))
    pdncg("restore a.png -o b.png --project p.pdncg")
    pdncg("replay p.pdncg -o c.png")
    with Image.open("a.png") as a, Image.open("b.png") as b, Image.open("c.png") as c:
        assert set(a.info) == {"gamma", "chromaticity", "dpi"} and a.info == b.info == c.info
    pdncg("restore a.png -o b.tif", says="cannot state the picture's gamma")
    for name in "a.jpg", "a.tif":
        save_picture(name, noisy(discs(24)), dpi=(600, 300))
        pdncg(f"restore {name} --bin 2 -o b.tif")
        with Image.open("b.tif") as written:
            assert np.allclose(np.array(written.info["dpi"], float), [300, 150])


def assert_as_good_as_pillow(written, picture):
    Image.fromarray(np.round(255 * picture).astype(np.uint8)).save(
        "rival.jpg", quality=92, subsampling=0)
    with Image.open("rival.jpg") as rival:
        assert error(np.array(written) / 255, picture) < error(np.array(rival) / 255, picture)


def test_a_jpeg_result():
    colour = np.stack([discs(32), discs(32).T, 1 - discs(32)], -1)
    for picture, mode in (discs(32), "L"), (colour, "RGB"):
        Image.fromarray(np.round(255 * picture).astype(np.uint8)).save("a.png", dpi=(600, 300))
        pdncg("restore a.png --c 1e-6 -o b.JPEG")
        with Image.open("b.JPEG") as written:
            assert (written.format, written.mode) == ("JPEG", mode)
            assert np.allclose(written.info["dpi"], [600, 300], atol=1)
            assert_as_good_as_pillow(written, picture)
    with open("a.pgm", "wb") as stream:
        stream.write(b"P5 32 32 4095\n" + np.round(4095 * discs(32)).astype(">u2").tobytes())
    pdncg("restore a.pgm --c 1e-6 -o b.jpg", says="only 8 bits")
    with Image.open("b.jpg") as written:
        assert_as_good_as_pillow(written, discs(32))
    Image.fromarray(np.round(255 * np.dstack([colour, 0.5 + discs(32) / 4])).astype(np.uint8)
                    ).save("a.png")
    pdncg("restore a.png -o b.jpg", says="cannot be transparent")
    pdncg(f"replay '{FIXTURES / 'project-2-profile.pdncg'}' -o x.jpg")
    with Image.open("x.jpg") as written:
        assert b"\x80" in written.info["icc_profile"]


def test_a_page_that_is_a_mask():
    pixels = np.round(255 * discs(16)).astype(np.uint8)
    file = b"II*\0" + struct.pack("<I", 8 + 256 + 32) + pixels.tobytes() + 32 * b"\xf0"
    for is_mask in False, True:
        tags = {254: 4 * is_mask, 256: 16, 257: 16, 258: 1 if is_mask else 8,
                262: 4 if is_mask else 1, 273: 8 + 256 * is_mask, 279: 32 if is_mask else 256}
        file += struct.pack("<H", len(tags)) + b"".join(
            struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
        file += struct.pack("<I", 0 if is_mask else len(file) + 4)
    with open("a.tif", "wb") as stream:
        stream.write(file)
    assert error(solved("restore a.tif --c 1e-6", "transparency mask"), pixels / 255) < 1e-3


if __name__ == "__main__":
    run_tests(globals())
