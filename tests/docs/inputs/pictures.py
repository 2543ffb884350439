import numpy as np
from PIL import Image
from scipy.signal import fftconvolve

rng = np.random.default_rng(1)
scene = np.zeros((48, 64))
scene[16:32, 20:44] = 1
photo = 60 + 100 * scene[..., None] * [1, 0.7, 0.4] + rng.normal(0, 8, (48, 64, 3))
Image.fromarray(np.uint8(photo)).save("photo.jpg")
Image.fromarray(np.uint8(255 * np.eye(48, 64))).save("scratches.png")

diffuser = np.pad(rng.random((32, 40)) < 0.02, ((8, 8), (12, 12)))
Image.fromarray(np.uint16(30 + 4000 * diffuser)).save("diffuser.tif")
Image.fromarray(np.uint16(30.5 + 200 * fftconvolve(scene, diffuser, "same"))).save("frame.tif")
