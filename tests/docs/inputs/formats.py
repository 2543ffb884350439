import numpy as np
from scipy.io import savemat
from scipy.linalg import hadamard

scene = np.zeros((16, 16))
scene[3:9, 4:12] = 1
signs = hadamard(scene.size).astype(float)
savemat("bench.mat", {"A": signs, "b": signs @ scene.ravel(order="F")})

patterns = np.random.default_rng(1).integers(0, 2, (120, 12 * 16))
np.save("patterns.npy", patterns)
np.savetxt("volts.csv", patterns @ scene[:12].ravel())

# What the MATLAB snippet saves.
rows = np.arange(0, scene.size, 3)
savemat("set.mat", {"operator": "fourier", "shape": scene.shape, "rows": rows, "truth": scene,
                    "b": np.fft.fft2(scene, norm="ortho").ravel()[rows]})
