"""Volumes, and the folders of results that are resumed."""
import csv
import os
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
from PIL import Image, ImageSequence

from inputs import (FIXTURES, coil_maps, discs, error, kspace, noisy, pdncg, report, save_exchange,
                    save_picture, save_stack, solved)
from support import run_tests


def check_changed_slice(command, change, index):
    pdncg(f"{command} --slice all --c 0.02 -o out")
    change()
    said = pdncg(f"{command} --slice all --c 0.02 -o out --gather all.npy", says="4 slices were")
    assert re.findall(r"data of slice (\d) have changed", said) == [str(index)]
    assert error(np.load("all.npy"), solved(f"{command} --slice all --c 0.02")) < 1e-9
    pdncg(f"{command} --slice all --c 0.02 -o out", says="5 slices were already done")


def test_a_changed_picture_is_solved_again():
    save_stack("stack", 5)
    check_changed_slice("restore stack", lambda: save_picture("stack/0.png", 1 - discs(24)), 0)


def test_a_changed_plane_is_solved_again():
    scan = np.stack([kspace(coil_maps(2, 24, 24) * noisy(discs(24), k)) for k in range(5)])
    np.save("scan.npy", scan)
    scan[4] *= 2
    check_changed_slice("solve scan.npy", lambda: np.save("scan.npy", scan), 4)


def test_a_changed_flat_field_is_solved_again():
    def change():
        with h5py.File("scan.h5", "a") as file:
            file["exchange/data_white"][1, 3] = 4400

    save_exchange("scan.h5", np.arange(0, 180, 6.0), rows=5)
    check_changed_slice("solve scan.h5", change, 3)


def test_other_data_are_refused():
    stack = np.stack([noisy(discs(24), k) for k in range(5)])
    np.save("stack.npy", stack)
    np.save("psf.npy", np.ones((3, 3)))
    command = "restore stack.npy --psf psf.npy --slice all --c 0.02 -o out"
    pdncg(command)
    pdncg(f"{command} --bin 2", 1, "other data or settings")
    Path("moved").mkdir()
    for name in "stack.npy", "psf.npy":
        shutil.copy(name, "moved")
    pdncg(re.sub(r"(\w+\.npy)", r"moved/\1", command), says="5 slices were already done")
    np.save("psf.npy", np.eye(3))
    pdncg(command, 1, "other data or settings")
    np.save("psf.npy", np.ones((3, 3)))
    np.save("stack.npy", stack[:, ::-1])
    pdncg(command, 1, "other data or settings")


def test_another_processor_resumes_a_sweep():
    save_exchange("scan.h5", np.arange(0, 180, 0.5), rows=1)
    with h5py.File("scan.h5", "a") as file:
        counts = noisy(file["exchange/data"][:] / 1000) * 1000
        del file["exchange/data"]
        file["exchange/data"] = counts
    command = "sweep scan.h5 --vary axis-shift=-1:1:2 --c 0.1 --tol 0.1 -o out"
    pdncg(f"{command} --index 0")
    pdncg(command, says="1 point was", prefix="env GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2,-FMA")
    with open("out/results.csv", encoding="utf-8") as table:
        assert [row["axis_shift"] for row in csv.DictReader(table)] == ["-1", "1"]


def test_a_swept_blur_has_columns():
    save_picture("photo.png", discs(16))
    pdncg("sweep photo.png --as picture --blur motion --vary blur-size=2:3:2 "
          "--vary blur-angle=0:90:2 --c 0.01 -o out")
    with open("out/results.csv", encoding="utf-8") as table:
        assert [(row["blur_size"], row["blur_angle"]) for row in csv.DictReader(table)] == [
            ("2", "0"), ("2", "90"), ("3", "0"), ("3", "90")]


VOLUME = "restore stack.npy --slice all -o volume-{}"
SWEEP = "sweep counts.npy --as sinogram --vary c=0.01:0.1:2 -o sweep-{}"


def test_released_folders_are_resumed():
    shutil.copytree(FIXTURES / "folders", ".", dirs_exist_ok=True)
    for version in 1, 2:
        pdncg(VOLUME.format(version), says="3 slices were already done")
        os.remove(f"sweep-{version}/point-0001.json")
        pdncg(SWEEP.format(version), says="1 point was already done")
    stack = np.load("stack.npy")
    stack[2] = stack[2].T
    np.save("stack.npy", stack)
    for version in 1, 2:
        pdncg(VOLUME.format(version), says="The data of slice 2 have changed")
        pdncg(VOLUME.format(version), says="3 slices were already done")


def test_version_1_from_another_processor():
    shutil.copytree(FIXTURES / "folders", ".", dirs_exist_ok=True)
    for plan in Path("sweep-1/sweep.txt"), Path("volume-1/volume.txt"):
        plan.write_text(re.sub(r"problem \w+", "problem " + 64 * "0", plan.read_text()))
    pdncg(SWEEP.format(1), says="2 points were already done")
    pdncg(VOLUME.format(1), says="3 slices were already done")
    counts = np.load("counts.npy")
    counts[3, 7] += 1
    np.save("counts.npy", counts)
    for version in 1, 2:
        pdncg(SWEEP.format(version), 1, "other data or settings")


def test_results_that_stopped_early_still_say_so():
    save_stack("stack", 2)
    for command in "restore stack --slice all -o a", "sweep stack --vary mu=1e-4:1e-3:2 -o b":
        pdncg(f"{command} --c 0.05 --max-iterations 1", 3)
        pdncg(f"{command} --c 0.05 --max-iterations 1", 3, "2 earlier results did not converge")


def test_a_read_only_folder_is_gathered():
    save_stack("stack", 3)
    pdncg("restore stack --slice all -o out")
    os.remove("out/.lock")
    os.chmod("out", 0o555)
    as_user = "setpriv --bounding-set -dac_override" if os.geteuid() == 0 else ""
    pdncg("restore stack --slice all -o out --gather all.npy", prefix=as_user)
    assert np.load("all.npy").shape == (3, 24, 24) and not os.path.exists("out/.lock")
    os.chmod("out", 0o755)


def test_one_index_decodes_few_pictures():
    """A picture whose pixels are damaged is noticed only by the slice that needs them."""
    for ending, options in ("png", {}), ("tif", {"compression": "tiff_adobe_deflate"}):
        Path(ending).mkdir()
        for k in range(9):
            save_picture(f"{ending}/{k}.{ending}", noisy(discs(300), k), **options)
        with open(f"{ending}/7.{ending}", "r+b") as file:
            file.seek(200)
            file.write(bytes(range(250)))
        command = f"restore {ending} --slice all --c 0.02 --tol 0.1 -o {ending}-out"
        pdncg(f"{command} --index 8", says="slice 8: converged")
        pdncg(f"{command} --index 7", 1, f"7.{ending}: the")


def test_mixed_depths_keep_their_counts():
    Path("stack").mkdir()
    pages = [(200 * discs(24) + 20).astype(np.uint16), (200 * discs(24) + 30).astype(np.uint8),
             (900 * discs(24) - 0.5).astype(np.float32)]
    for k, page in enumerate(pages):
        Image.fromarray(page).save(f"stack/{k}.tif")
    for count, target in (2, "-o"), (3, "-o"), (3, "-o out --gather"):
        pdncg(f"restore stack --slice 0:{count - 1} {target} all.tif", says="a c of its own")
        with Image.open("all.tif") as written:
            assert written.mode == ("I;16" if count == 2 else "F") and written.n_frames == count
            for k, found in enumerate(ImageSequence.Iterator(written)):
                pdncg(f"restore stack --slice {k} -o one.tif")
                with Image.open("one.tif") as alone:
                    assert np.abs(np.array(found, float) - np.array(alone, float)).max() <= 1
                    assert error(np.array(alone, float), pages[k].astype(float)) < 0.1


def test_an_empty_slice_is_zero():
    pictures = np.stack([noisy(discs(24), k) for k in range(5)])
    for empty in [1], [2], [1, 2, 3]:
        for command, stack, nothing in [
                ("restore", pictures.copy(), np.nan),
                ("solve", kspace(coil_maps(2, 24, 24) * pictures[:, None]), 0)]:
            stack[empty] = nothing
            np.save("stack.npy", stack)
            found = solved(f"{command} stack.npy --slice all", f"measured in slice {empty[-1]}")
            assert not found[empty].any() and error(abs(found[4]), discs(24)) < 0.15
    pdncg("solve stack.npy --slice 1 -o x.npy", 1, "nothing is measured")


def test_blank_slices_do_not_choose_c():
    for count, real, level in (8, 3, 0), (40, 11, 0), (9, 0, 1e-9), (3, 2, 0):
        stack = level * np.stack([noisy(np.zeros((24, 24)), k) for k in range(count)])
        stack[real] = 1e-6 * noisy(discs(24))
        np.save("stack.npy", stack)
        alone = solved(f"restore stack.npy --slice {real}")
        assert error(solved("restore stack.npy --slice all")[real], alone) < 1e-9
    solved("restore stack.npy --slice all --residual 7e-7")
    assert report()["status"] == "converged"


if __name__ == "__main__":
    run_tests(globals())
