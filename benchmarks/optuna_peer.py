"""Prints the CPU time per run of Optuna's GP sampler on Rosenbrock's function:  optuna_peer.py DIMENSION BUDGET NOISE

A short study comes first, so that loading PyTorch is not counted.
"""

import random
import sys
import time
import warnings

import optuna

WARM_UP_RUNS = 12


def main(dimension: int, budget: int, noise: float) -> None:
    warnings.filterwarnings("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    chance = random.Random(1)

    def objective(trial: optuna.Trial) -> float:
        x = [trial.suggest_float(f"x{t}", -2, 2) for t in range(dimension)]
        return sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in zip(x, x[1:])) + chance.gauss(0, noise)

    def seconds(runs: int) -> float:
        before = time.process_time()
        optuna.create_study(sampler=optuna.samplers.GPSampler(seed=1)).optimize(objective, n_trials=runs)
        return time.process_time() - before

    seconds(WARM_UP_RUNS)
    print("seconds", seconds(budget) / budget)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]))
