"""Fits scikit-learn's kriging to a table and prints its CPU time and its error on another:  kriging_peer.py KNOWN ASKED

Both tables are CSV without a header, with the output last. The kernel is the usual Gaussian one with a length for each
parameter, and its search starts once, which is the least that it can cost.
"""

import sys
import time
import warnings

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor, kernels


def main(known_path: str, asked_path: str) -> None:
    warnings.filterwarnings("ignore")
    known = np.loadtxt(known_path, delimiter=",")
    asked = np.loadtxt(asked_path, delimiter=",")
    lengths = [1.0] * (known.shape[1] - 1)
    kernel = kernels.ConstantKernel(1, (1e-2, 1e6)) * kernels.RBF(lengths, (1e-2, 1e3))
    model = GaussianProcessRegressor(kernel, alpha=1e-8, normalize_y=True)

    start = time.process_time()
    model.fit(known[:, :-1], known[:, -1])
    seconds = time.process_time() - start

    misses = model.predict(asked[:, :-1]) - asked[:, -1]
    print("seconds", seconds, "error", np.sqrt(np.mean(misses**2)) / asked[:, -1].std())


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
