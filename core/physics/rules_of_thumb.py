"""z0 = h/10 and d = 2h/3, for elements of height h whose density is not known (Floors et al. 2018)."""

HEIGHT_PER_Z0 = 10.0
D_PER_HEIGHT = 2 / 3
