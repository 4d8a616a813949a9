"""The script that birdsong replaces: a spectrogram PNG through SciPy and matplotlib."""
import sys

import matplotlib

matplotlib.use("Agg")
import matplotlib.pyplot as plt
import numpy as np
from scipy import signal
from scipy.io import wavfile

rate, samples = wavfile.read(sys.argv[1])
hz, seconds, power = signal.spectrogram(samples, rate)
plt.pcolormesh(seconds, hz, 10 * np.log10(power + 1e-12))
plt.ylim(0, 10000)
plt.xlabel("Time (s)")
plt.ylabel("Frequency (Hz)")
plt.colorbar()
plt.savefig(sys.argv[2])
