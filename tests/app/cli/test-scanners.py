"""Scanners' files, written here from their makers' definitions."""
from pathlib import Path

import h5py
import numpy as np
from PIL import Image

from inputs import (coil_maps, discs, error, kspace, pdncg, report, save_cfl, save_exchange,
                    sinogram, solved)
from support import noise, run_tests

SIDE = 32
TRUTH, MAPS = discs(SIDE), coil_maps(4, SIDE, SIDE)
NOISE, CALIBRATION, REVERSED = 1 << 18, 1 << 19, 1 << 21
COUNTERS = "kspace_encode_step_1 kspace_encode_step_2 slice contrast phase repetition set".split()
SIZES = "number_of_samples active_channels discard_pre discard_post center_sample".split()
HEAD = np.dtype([("flags", "u8"), *((name, "u2") for name in SIZES), ("position", "f4", 3),
                 ("slice_dir", "f4", 3),
                 ("idx", [*((name, "u2") for name in COUNTERS), ("user", "u2", 8)])])


def readouts(scan, lines=None, shift=0, **fields):
    """One for each line of coils × lines × samples, numbered from `shift` more."""
    rows = []
    for line in range(scan.shape[1]) if lines is None else lines:
        head = np.zeros((), HEAD)
        for name, value in {"active_channels": len(scan), "number_of_samples": scan.shape[2],
                            "center_sample": scan.shape[2] // 2, "slice_dir": (0, 0, 1),
                            COUNTERS[0]: line + shift, **fields}.items():
            (head if name in HEAD.names else head["idx"])[name] = value
        rows.append((head, scan[:, line].astype(np.complex64).ravel().view(np.float32)))
    return rows


def save_ismrmrd(rows, more="", lines=SIDE, group="dataset", mode="w"):
    def space(name, height):
        return (f"<{name}><matrixSize><x>{SIDE}</x><y>{height}</y><z>1</z></matrixSize>"
                f"<fieldOfView_mm><x>240</x><y>240</y><z>5</z></fieldOfView_mm></{name}>")

    with h5py.File("scan.h5", mode) as file:
        file[f"{group}/xml"] = [
            f"<ismrmrdHeader><encoding>{space('encodedSpace', lines)}{space('reconSpace', SIDE)}"
            f"<encodingLimits><kspace_encoding_step_1><center>{lines // 2}</center>"
            "</kspace_encoding_step_1></encodingLimits><trajectory>cartesian</trajectory>"
            f"{more}</encoding></ismrmrdHeader>"]
        file[f"{group}/data"] = np.array(rows, [("head", HEAD), ("data", h5py.vlen_dtype("f4"))])


def check_mri(truth=TRUTH, flags="", says="", name="scan.h5"):
    assert error(abs(solved(f"solve {name} --c 1e-4 {flags}", says)), truth) < 0.02
    assert report()["warnings"] == []


def test_waveforms_are_no_readouts():
    save_ismrmrd(readouts(kspace(MAPS * TRUTH)))
    head = np.dtype([("flags", "u8"), ("number_of_samples", "u2"), ("channels", "u2")])
    with h5py.File("scan.h5", "a") as file:
        file["dataset/waveforms"] = np.array([((0, 3, 1), np.arange(3, dtype="u4"))],
                                             [("head", head), ("data", h5py.vlen_dtype("u4"))])
    check_mri(says="waveforms")


def test_a_group_of_noise():
    save_ismrmrd(readouts(noise(4, 1, 64, is_complex=True), flags=NOISE), group="dataset_1")
    pdncg("solve scan.h5 -o x.npy", 1, "no readouts but those for noise")
    save_ismrmrd(readouts(kspace(MAPS * TRUTH)), group="dataset_2", mode="a")
    check_mri(says="“dataset_1.data” in scan.h5 was skipped")


def test_slices_go_by_position():
    normal = np.array([0.6, 0, -0.8])
    truth = np.stack([(k + 1) * TRUTH for k in range(5)])
    save_ismrmrd([row for counter, k in enumerate([0, 2, 4, 1, 3]) for row in readouts(
        kspace(MAPS * truth[k]), slice=counter, slice_dir=normal, position=5 * k * normal + 9)])
    check_mri(truth, "--slice all", "order of their positions")


def test_reversed_readouts_count_as_stored():
    scan = kspace(MAPS * TRUTH)
    for first, discarded in (0, 3), (8, 0), (8, 2):
        part = np.concatenate([np.full((4, SIDE, discarded), 50), scan[:, :, first:]], 2)
        centre = SIDE // 2 - first + discarded
        save_ismrmrd(readouts(part, center_sample=centre, discard_pre=discarded) + readouts(
            part[:, :, ::-1], center_sample=part.shape[2] - 1 - centre, discard_post=discarded,
            flags=REVERSED, contrast=1))
        forward, backward = solved("solve scan.h5 --c 1e-3 --slice all")
        assert error(backward, forward) < 1e-9 and error(abs(forward), TRUTH) < 0.1


def test_epi_and_multiband_are_refused():
    rows = readouts(kspace(MAPS * TRUTH))
    save_ismrmrd(rows, "<trajectoryDescription><identifier>ConventionalEPI</identifier>"
                 "</trajectoryDescription>")
    pdncg("solve scan.h5 -o x.npy", 1, "echo-planar (“ConventionalEPI”)")
    band = "<parallelImaging><multiband>{}</multiband></parallelImaging>"
    for inside in "<multiband_factor>3</multiband_factor>", "":
        save_ismrmrd(rows, band.format(inside))
        pdncg("solve scan.h5 -o x.npy", 1, "multiband")
    save_ismrmrd(rows, band.format("<multiband_factor>1</multiband_factor>"))
    check_mri()


def test_user_counters():
    scan, turned = kspace(MAPS * TRUTH), kspace(MAPS * TRUTH.T)
    save_ismrmrd(readouts(scan) + readouts(turned, user=np.eye(8)[2]))
    check_mri(np.stack([TRUTH, TRUTH.T]), "--slice all", "user's counters")
    # Siemens' centres, and the shots of one frame.
    save_ismrmrd(readouts(scan) + readouts(scan, user=16 * np.eye(8)[5] + np.eye(8)[6]))
    check_mri(TRUTH[None], "--slice all")
    save_ismrmrd(readouts(scan, range(16)) + readouts(scan, range(16, 32), user=np.eye(8)[0]))
    check_mri(TRUTH[None], "--slice all")


def test_pixels_that_are_not_square():
    truth = discs(16, SIDE)
    save_ismrmrd(readouts(kspace(coil_maps(4, 16, SIDE) * truth)), lines=16)
    check_mri(truth, says="15 mm high and 7.5 mm wide")
    assert report()["spacing"] == [15, 7.5]
    pdncg("solve scan.h5 --c 1e-3 --project p.pdncg")
    pdncg("sample scan.h5 -o set.npz")
    assert list(np.load("set.npz")["spacing"]) == [15, 7.5]
    for line in "replay p.pdncg -o x.png", "solve set.npz --c 1e-3 -o x.tif":
        pdncg(line)
        with Image.open(line[-5:]) as picture:
            assert np.allclose(np.array(picture.info["dpi"], float), [25.4 / 7.5, 25.4 / 15], 0.01)


def test_calibration_with_numbers_of_its_own():
    scan, results = kspace(MAPS * TRUTH), []
    for lines, shift, centre in (range(8, 24), 0, 0), (range(8, 24), -8, 0), (range(8, 24), -5, 11):
        save_ismrmrd(readouts(scan, range(0, SIDE, 2)) + readouts(
            scan, lines, shift, flags=CALIBRATION, user=centre * np.eye(8)[5]),
            "<parallelImaging><calibrationMode>separate</calibrationMode></parallelImaging>")
        results.append(solved("solve scan.h5 --c 1e-3"))
    assert error(abs(results[0]), TRUTH) < 0.1
    assert error(results[1], results[0]) < 1e-9 and error(results[2], results[0]) < 1e-9


def test_a_wild_counter_is_refused():
    scan = kspace(MAPS * TRUTH)
    for counter in COUNTERS[:2]:
        save_ismrmrd(readouts(scan) + readouts(scan, [0], **{counter: 65535}))
        pdncg("solve scan.h5 -o x.npy", 1, "numbered up to 65535")


def test_bart_thin_slab():
    for depth in 2, 5, 12:
        truth = np.stack([np.roll(TRUTH, k, 1) * (1 + k / depth) for k in range(depth)])
        pictures = (MAPS[:, None] * truth).transpose(2, 3, 1, 0)
        save_cfl("scan", kspace(pictures, (0, 1, 2)))
        check_mri(truth, "--slice all", "transformed along axis 2", "scan.cfl")
        save_cfl("scan", kspace(pictures, (0, 1)))
        check_mri(truth, "--slice all", name="scan.cfl")


def test_bart_two_sets_of_maps():
    truth = np.stack([TRUTH, TRUTH.T])
    maps = np.stack([MAPS, MAPS[::-1]], -1).transpose(1, 2, 0, 3)
    sets = np.stack([maps, noise(*maps.shape)], 3)
    save_cfl("scan", kspace(maps[..., 0] * TRUTH[..., None], (0, 1))[:, :, None])
    save_cfl("maps", sets[:, :, None, :, :, 0])
    check_mri(TRUTH, "--sensitivities maps.cfl", "Of the 2 sets of coil maps", "scan.cfl")
    scan = kspace(maps * truth.transpose(1, 2, 0)[:, :, None], (0, 1))
    save_cfl("scan", scan.reshape(SIDE, SIDE, 1, 4, *9 * [1], 2))
    save_cfl("maps", sets.reshape(SIDE, SIDE, 1, 4, 2, *8 * [1], 2))
    check_mri(truth, "--sensitivities maps.cfl --slice all", name="scan.cfl")


def test_depth_that_is_taken_for_coils():
    depth = np.exp(-np.linspace(-2, 2, 8)**2)
    np.save("scan.npy", kspace(TRUTH[..., None] * depth, (0, 1, 2)))
    solved("solve scan.npy --c 1e-3", "If it is the depth of a 3-D scan")
    np.save("scan.npy", kspace(coil_maps(8, SIDE, SIDE) * TRUTH))
    check_mri(name="scan.npy")


def test_spiral_and_radial_readings():
    along, turns = np.linspace(0, 1, 128), 2 * np.pi * np.arange(24)[:, None] / 24
    place = np.add.outer(1j * np.arange(SIDE), np.arange(SIDE)) - SIDE // 2 * (1 + 1j)
    for k in along * np.exp(1j * (turns + 9 * along)), (2 * along - 1) * np.exp(0.5j * turns):
        readings = np.exp(-1j * np.pi * np.multiply.outer(k.conj(), place).real) * TRUTH
        for array in readings.sum((2, 3)), readings.sum((2, 3)).T:
            np.save("scan.npy", array)
            solved("restore scan.npy", "as the readouts of a spiral or radial scan do")
    np.save("scan.npy", MAPS[0] * TRUTH)
    solved("restore scan.npy")
    assert report()["warnings"] == []


THETA = np.arange(0, 180, 6.0)


def rewrite(**changes):
    """Replaces arrays of scan.h5's group `exchange`; None removes one."""
    with h5py.File("scan.h5", "a") as file:
        for name, change in changes.items():
            old = file["exchange"].pop(name)[()]
            if change:
                file["exchange"][name] = change(old)


def check_ct(change, says="", theta=THETA, rows=3):
    truth = save_exchange("scan.h5", theta, rows=rows)
    control = solved("solve scan.h5 --c 0.01 --centre 15.5")
    assert error(control, truth) < 0.1
    with h5py.File("scan.h5", "a") as file:
        change(file)
    assert error(solved("solve scan.h5 --c 0.01 --centre 15.5", says), control) < 2e-3


def test_exchange_fields_of_zeros():
    for name, value in ("dark", 500), ("flat", 4500):
        for blank in np.zeros_like, None:
            def change(file):
                file[f"process/acquisition/{name}_fields/{name}_field_value"] = [value]
                rewrite(**{"data_dark" if name == "dark" else "data_white": blank})

            check_ct(change, f"stated value, {value}")
    check_ct(lambda _: rewrite(data_white=lambda flat: flat * [[[1]], [[0]]]), "all zero")


def test_exchange_axes():
    for names, order in ("y:theta:x", (1, 0, 2)), ("x:y:theta", (2, 1, 0)):
        def change(file):
            for name, part in ("data", ""), ("data_dark", "_dark"), ("data_white", "_white"):
                rewrite(**{name: lambda array: array.transpose(order)})
                text = names.replace("theta", "theta" + part)
                file["exchange"][name].attrs["axes"] = np.bytes_(text) if part else text

        check_ct(change, rows=len(THETA))


def test_exchange_angles():
    def in_radians(file):
        rewrite(theta=np.radians)
        file["exchange/theta"].attrs["units"] = "rad"

    def as_steps(file):
        rewrite(theta=None)
        file["process/acquisition/rotation/rotation_start"] = [90.0]
        file["process/acquisition/rotation/rotation_step"] = [-6.0]

    check_ct(in_radians, "in radians", 111.246 * np.arange(30))
    check_ct(as_steps, "steps of -6°", 90 - THETA)


def test_exchange_compression():
    def with_lzf(file):
        counts = file["exchange"].pop("data")[()]
        data = file["exchange"].create_dataset("data", data=counts, compression="lzf")
        assert data.id.get_storage_size() < counts.nbytes

    check_ct(with_lzf)
    with h5py.File("scan.h5", "a") as file:
        del file["exchange/data"]
        data = file["exchange"].create_dataset("data", (30, 3, 32), "u2", chunks=(30, 3, 32),
                                               compression=300, allow_unknown_filter=True)
        data.id.write_direct_chunk((0, 0, 0), b"packed")
    pdncg("solve scan.h5 -o x.npy", 1, "recompress it with h5repack")


def test_columns_of_angles():
    np.save("sino.npy", sinogram(THETA, SIDE))
    np.save("theta.npy", THETA)
    control = solved("solve sino.npy --angles theta.npy --c 0.1")
    times, rows = 5 + 1.3 * np.arange(30), np.arange(30)
    for heading, columns, name, says in [
            ("angle,time_s", (THETA, times), "", "“angle” of a.csv was taken"),
            ("time_s,Theta (deg)", (times, THETA), "", "“Theta (deg)”"),
            ("frame,rotation_rad,current", (rows, np.radians(THETA), noise(30)), "", "in radians"),
            ("a,b", (THETA, times), ":a", ""), ("", (rows, THETA), "", "“column2”")]:
        np.savetxt("a.csv", np.transpose(columns), delimiter=",", header=heading, comments="")
        assert error(solved(f"solve sino.npy --angles a.csv{name} --c 0.1", says), control) < 1e-6
        assert report()["warnings"] == []
    Path("a.csv").write_text("".join(f"{a}\t{t}\n" for a, t in zip(THETA, times)))
    pdncg("info sino.npy --angles a.csv", says="Warning: No heading in a.csv says")


def test_a_short_arc_cannot_fix_the_axis():
    for arc, warns in (30, True), (60, True), (120, False):
        np.save("sino.npy", sinogram(np.linspace(0, arc, 31), 64, 200))
        said = pdncg(f"info sino.npy --angles 0:{arc} --view-axis 0 --fan 200:200:1")
        assert ("too little to fix the axis" in said) == warns, said


if __name__ == "__main__":
    run_tests(globals())
