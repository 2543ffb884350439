import h5py
import numpy as np
from PIL import Image


def views_of_a_disc(degrees):
    t = np.arange(48) - 23.5 - 4 * np.cos(np.radians(degrees))[:, None]
    return 0.05 * np.sqrt(np.maximum(12**2 - t**2, 0))


theta = np.arange(0, 180, 1.5)
flat, dark = np.full((2, 2, 48), 1000.0), np.full((2, 2, 48), 10.0)
counts = 10 + np.random.default_rng(1).poisson(
    990 * np.exp(-views_of_a_disc(theta))[:, None].repeat(2, 1))
with h5py.File("scan.h5", "w") as file:
    for name, values in dict(data=counts, data_white=flat, data_dark=dark, theta=theta).items():
        file["exchange/" + name] = values
for name, values in dict(projections=counts, flat=flat, dark=dark, theta=theta).items():
    np.save(name, values)
Image.fromarray(np.uint8(400 * views_of_a_disc(np.arange(0, 360, 3)))).save("sinogram.png")
