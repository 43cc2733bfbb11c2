"""Rasters of z0, d and h, adjusted for stability pixel by pixel and then averaged to a grid.

    rasterize  rasterize_roughness: from land cover
    adjust     adjust_for_stability: from rasters of neutral z0, d and h
    options    their settings
    series     a series of stabilities from a list, a table or an AERMOD surface file

Both describe a neutral `surface` and hand it to `making`, which runs `tile` and ends with the `summary`.
"""
