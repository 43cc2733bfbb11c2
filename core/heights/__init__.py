"""The geometry of buildings and canopies, and z0 and d from it.

    inputs      HeightInputs, and `examine`, which makes Heights of them
    maps        z0 and d on a grid
    zones       z0 and d for polygons
    sectors     z0 and d by sector round stations

All three cut their area into regions (`regions`), measure the obstacles in each (`survey`, from `pixels` and
`solids`), and apply a method (`roughness`).
"""
