"""Each piece of advice, followed where it is right and where it is wrong.

Right advice mends the picture and ends the warning. Wrong advice is not given, or leaves one.
"""
import numpy as np
from scipy.linalg import hadamard
from scipy.ndimage import gaussian_filter
from scipy.signal import fftconvolve

from inputs import coil_maps, discs, error, kspace, report, sinogram, solved
from support import noise, run_tests

TRUTH = discs(16)
PATTERNS = (noise(160, 256, seed=5) > 0).astype(float)
READINGS = PATTERNS @ TRUTH.ravel() + 0.05 * noise(160)


def outcome(line, truth):
    found = solved(line)
    return error(abs(found) if np.iscomplexobj(found) else found, truth), report()["warnings"]


def check_right(line, advice, truth):
    before, warnings = outcome(line, truth)
    assert any(advice in warning for warning in warnings), warnings
    after, warnings = outcome(f"{line} {advice}", truth)
    assert after < 0.7 * before and warnings == [], (before, after, warnings)


def check_wrong(line, advice, truth):
    before, warnings = outcome(line, truth)
    if any(advice in warning for warning in warnings):
        after, warnings = outcome(f"{line} {advice}", truth)
        assert after > 0.7 * before, "the advice is right here"
        assert warnings, f"{advice} only silenced the warning"


def test_offset():
    np.savez("a.npz", A=PATTERNS, b=READINGS + 40)
    check_right("solve a.npz --c 0.3", "--offset", TRUTH)
    # A whole turn that sees more than the slice holds.
    scan = 0.05 * sinogram(np.arange(0, 360, 4), 96)[:, 40:] + 0.01 * noise(90, 56)
    np.save("scan.npy", scan)
    line = "solve scan.npy --angles 0:356 --centre 7.5 --counts no"
    assert "--offset" in outcome(line, np.ones((56, 56)))[1][0]
    check_wrong(line, "--offset", 0.05 * discs(96)[20:76, 20:76])


def test_automatic_c():
    np.save("a.npy", gaussian_filter(discs(48), 2) + 0.01 * noise(48, 48))
    check_right("restore a.npy --psf gaussian:2 --c 1e-6 --tol 0.02", "--c auto", discs(48))
    line = "restore a.npy --psf gaussian:5 --tol 0.02"
    assert "--c auto" in outcome(f"{line} --c 1e-5", discs(48))[1][0]
    distance, warnings = outcome(line, discs(48))
    assert distance > 0.3 and "PSF" in warnings[0]


def test_bound_at_zero():
    truth = np.pad(noise(30, 30, seed=4) > 1.8, 5) * 1.0
    psf = gaussian_filter(1.0 * (noise(40, 40, seed=3) > 1.8), 1.2)
    np.save("psf.npy", psf)
    np.save("turned.npy", psf[::-1])
    np.save("a.npy", fftconvolve(truth, psf / psf.sum())[20:60, 20:60] + 1e-3 * noise(40, 40))
    check_right("restore a.npy --psf psf.npy --tol 0.02", "--min 0", truth)
    line = "restore a.npy --psf turned.npy --tol 0.02"
    assert "--min 0" in outcome(line, truth)[1][0]
    check_wrong(line, "--min 0", truth)
    # Under a lens, a bound only hides a wrong PSF.
    np.save("a.npy", gaussian_filter(discs(64), 1) + 0.005 * noise(64, 64))
    line = "restore a.npy --psf gaussian:3 --tol 0.02"
    assert "--min" not in outcome(line, discs(64))[1][0]
    assert "only hide a fault" in outcome(f"{line} --min 0", discs(64))[1][0]
    assert outcome("restore a.npy --psf gaussian:1 --min 0", discs(64))[1] == []


def test_stored_patterns():
    rows = hadamard(256)[np.random.default_rng(1).permutation(256)]
    np.savez("a.npz", A=rows, b=rows @ TRUTH.ravel())
    line = "solve a.npz --c 0.01"
    before, warnings = outcome(f"{line} --hadamard natural", TRUTH)
    after, remaining = outcome(f"{line} --matrix :A", TRUTH)
    assert "--matrix :A" in warnings[0] and after < 0.01 * before and remaining == []
    # The readings are of the transform, and the matrix is left from another experiment.
    np.savez("a.npz", A=rows, b=hadamard(256) @ TRUTH.ravel())
    for c in "0.01", "auto":
        assert "only noise" in outcome(f"solve a.npz --matrix :A --c {c}", TRUTH)[1][0]


def test_zeros():
    np.savez("a.npz", A=PATTERNS, b=np.where(noise(160, seed=7) > 1, 0, READINGS))
    check_right("solve a.npz --c 0.3", "--zeros unmeasured", TRUTH)
    # Narrow rays that miss the object read a true zero.
    rays = np.eye(256)[np.random.default_rng(1).permutation(256)[:200]]
    np.savez("a.npz", A=rays, b=rays @ (TRUTH * (1 + 0.01 * noise(16, 16))).ravel())
    check_wrong("solve a.npz --c 0.01", "--zeros unmeasured", TRUTH)


def test_coil_axis():
    patches = [gaussian_filter(noise(48, 48, seed=k), 2) > 0 for k in range(4)]
    slices = np.stack([np.rot90(discs(48), k) * (1 + patches[k]) for k in range(4)])
    np.save("a.npy", kspace(slices))
    check_right("solve a.npy --c 1e-3", "--coil-axis none", slices[2])
    np.save("a.npy", kspace(coil_maps(4, 48, 48) * discs(48)))
    check_wrong("solve a.npy --c 1e-3", "--coil-axis none", discs(48))


def test_complex_unknown():
    np.save("a.npy", kspace(discs(32) * np.exp(1j * np.linspace(0, 5, 32))))
    check_right("solve a.npy --unknown real --c 1e-3", "--unknown complex", discs(32))
    np.save("a.npy", kspace(discs(32)) + 0.02 * noise(32, 32, is_complex=True))
    check_wrong("solve a.npy --unknown real --c 0.02", "--unknown complex", discs(32))


def test_turning_the_other_way():
    line = "solve a.npy --fan 50:50:1 --angles 0:354 --view-axis 0 --c 0.1"
    np.save("a.npy", sinogram(-np.arange(0, 360, 6), 48, 50))
    check_right(line, "--angles 0:-354", discs(48))
    # Half a turn that is given as a whole one.
    np.save("a.npy", sinogram(np.arange(0, 180, 3), 48, 50))
    check_wrong(line, "--angles 0:-354", discs(48))


if __name__ == "__main__":
    run_tests(globals())
