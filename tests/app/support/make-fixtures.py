#!/usr/bin/python3
"""Writes the fixtures with NumPy, SciPy, h5py and ImageMagick, apart from our own code.

project-1.pdncg and set-1.npz are not made here: they are files of release 1.0, and never change.
Nor is project-2.pdncg, which `pdncg solve --project` wrote, or project-3.pdncg, from the window.
"""

import io
import os
import subprocess
import zipfile

import h5py
import numpy as np
import scipy.io
import scipy.sparse

COUNTING = np.arange(6).reshape(2, 3)
SCENE = np.array([[1, 5, 2, 0.5], [3, 0, 4, 7]])
PATTERNS = (np.random.RandomState(1).rand(6, 8) > 0.5).astype(float)
READINGS = PATTERNS @ SCENE.ravel()
BY_COLUMNS = PATTERNS.reshape(6, 2, 4).transpose(0, 2, 1).reshape(6, 8)


def write_types() -> None:
    codes = "i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 c8 c16".split()
    with zipfile.ZipFile("types.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        for number, code in enumerate(order + code for code in codes for order in "<>"):
            array = (COUNTING * (50 if code[1] == "u" else -25)).astype(code)
            array = np.asfortranarray(array) if number % 3 else array
            stream = io.BytesIO()
            np.lib.format.write_array(stream, array, version=(number // 3 % 3 + 1, 0))
            archive.writestr(f"{code[1:]}-{number}.npy", stream.getvalue())
    np.savez_compressed(
        "others.npz",
        flags=COUNTING > 2,
        cube=np.asfortranarray(np.arange(24.0).reshape(2, 3, 4)),
        word="Größe",
        pickled=np.array([{}]),
        record=np.zeros(2, [("shape", "f8")]),
    )


def write_archives() -> None:
    np.savez_compressed("lab.npz", Phi=PATTERNS, y=READINGS, x=SCENE.ravel())
    np.savez_compressed("set-blocks.npz", operator="blocks", shape=[9],
                        blocks=PATTERNS.reshape(2, 6, 4), b=np.ones(12))
    np.savez_compressed("set-blur.npz", operator="blur", shape=[2, 4],
                        kernel=[[0.5, 0.5]], rows=[7, 0], b=[1, 2])
    entries = {"y": np.arange(4.0)}
    for kind in "csr csc coo dia bsr".split():
        stream = io.BytesIO()
        matrix = scipy.sparse.coo_matrix(np.arange(24.0).reshape(4, 6) % 5 / 2)
        matrix = matrix.tobsr((2, 3)) if kind == "bsr" else matrix.asformat(kind)
        scipy.sparse.save_npz(stream, matrix)
        stream.seek(0)
        entries.update({f"{kind}.{name}": part for name, part in np.load(stream).items()})
    np.savez_compressed("sparse.npz", **entries)


def write_matlab() -> None:
    scipy.io.savemat("version4.mat", {"A": BY_COLUMNS, "b": READINGS}, format="4")
    bench = {"masks": BY_COLUMNS.astype(bool), "log": {"volts": READINGS, "by": "night"}}
    scipy.io.savemat("struct.mat", {"bench": bench, "gain": 1 + 2j}, do_compression=True)
    sparse = scipy.sparse.csc_matrix(BY_COLUMNS)
    scipy.io.savemat("version6.mat", {"A": sparse, "log": bench["log"]})


def add_variable(parent: h5py.Group, name: str, array: np.ndarray, kind: str = "double") -> None:
    parent.create_dataset(name, data=array.T).attrs["MATLAB_class"] = np.bytes_(kind)


def write_hdf5() -> None:
    with h5py.File("version73.mat", "w", userblock_size=512) as file:
        add_variable(file, "Phi", BY_COLUMNS)
        add_variable(file.create_group("bench"), "y", READINGS[:, None])
        file["bench"].attrs["MATLAB_class"] = np.bytes_("struct")
    with h5py.File("variety73.mat", "w", userblock_size=512) as file:
        sparse, group = scipy.sparse.csc_matrix(BY_COLUMNS), file.create_group("S")
        group.attrs["MATLAB_sparse"] = np.uint64(6)
        group.update(data=sparse.data,
                     ir=sparse.indices.astype("u8"), jc=sparse.indptr.astype("u8"))
        add_variable(file, "y", READINGS[:, None])
        add_variable(file, "note", np.array([list(b"night")], "u2"), "char")
        add_variable(file, "gain", np.array([[(1, 2)]], [("real", "f8"), ("imag", "f8")]))
    for name in "version73.mat", "variety73.mat":
        with open(name, "r+b") as stream:
            stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    with h5py.File("plain.h5", "w") as file:
        masks = PATTERNS.reshape(6, 2, 4).astype(bool)
        file.create_dataset("masks", data=masks, compression="gzip")
        file.update(volts=READINGS, exposure=0.1, by="night")


def convert(pixels: np.ndarray, *arguments: str) -> None:
    size = f"{pixels.shape[1]}x{pixels.shape[0]}"
    command = ["convert", "-size", size, "-depth", "16", "-endian", "LSB", "gray:-", *arguments]
    subprocess.run(command, input=pixels.astype("<u2").tobytes(), check=True)


def write_images() -> None:
    ramp = np.arange(18 * 20).reshape(18, 20) * 181
    convert(ramp, "-strip", "-interlace", "PNG", "ramp-16.png")
    convert(ramp, "-define", "tiff:endian=msb", "-compress", "zip", "ramp-16.tif")
    convert(ramp, "-depth", "8", "-define", "tiff:rows-per-strip=4", "ramp-8.tif")
    convert(np.rot90(ramp), "-orient", "RightTop", "-depth", "14",
            "-define", "tiff:rows-per-strip=7", "turned-14.tif")
    convert(ramp, "-depth", "8", "-type", "Palette", "-compress", "lzw", "ramp-palette.tif")
    convert(ramp, "-type", "TrueColor", "-interlace", "plane",
            "-define", "tiff:tile-geometry=16x16", "-compress", "zip", "ramp-tiled.tif")
    convert(ramp, "-define", "quantum:format=floating-point", "-depth", "32",
            "-compress", "zip", "ramp-float.tif")
    convert(np.rot90(ramp), "-orient", "RightTop", "turned.tif")
    convert(np.rot90(ramp), "-quality", "100", "turned.jpg")
    exif = b"Exif\0\0MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0"
    with open("turned.jpg", "r+b") as stream:
        rest = stream.read()[2:]
        stream.seek(2)
        stream.write(b"\xff\xe1\0" + bytes([len(exif) + 2]) + exif + rest)


if __name__ == "__main__":
    os.chdir(os.path.join(os.path.dirname(os.path.abspath(__file__)), "fixtures"))
    write_types()
    write_archives()
    write_matlab()
    write_hdf5()
    write_images()
