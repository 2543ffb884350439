import numpy as np

y, x = np.mgrid[-1:1:48j, -1:1:48j]
head = (np.hypot(x, y) < 0.7) + 0.5 * (np.hypot(x - 0.2, y) < 0.2)
coils = [np.exp((0.5 + 1j) * (x * np.cos(a) + y * np.sin(a))) for a in (0, 1.5, 3, 4.5)]
axes = (1, 2)
np.save("scan.npy", np.fft.fftshift(np.fft.fft2(np.fft.ifftshift(coils * head, axes)), axes))
