"""Figures printed by Pelliccioni, Gariazzo, Monti and Leuzzi."""

import numpy as np

HEIGHTS = np.array([10.0, 40, 60, 80, 100, 120, 140, 160, 180, 200])
TABLE_1 = np.array([2.841, 3.061, 1.624, 1.289, 1.072, 1.012, 0.917, 0.789, 0.761, 0.673])  # mean Z0
MEASURED = np.array([1.44, 3.15, 4.35, 5.08, 5.58, 6.07, 6.41, 6.85, 7.10, 7.23])  # kU/u*, table 3
EQUATION_7 = 1.65 * np.log(HEIGHTS / 5.30)
