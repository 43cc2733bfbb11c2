"""Arrays of 10 m cubes at a pitch of 20 m, whose indices are known exactly."""

import numpy as np
from shapely.affinity import rotate, translate
from shapely.geometry import box

from .rasters import NORTH, WEST

SIDE, PITCH, PLAN = 10.0, 20.0, 0.25
# UTM's scale on its central meridian: a metre of the map is this much longer on the ground.
SCALE = 1 / 0.9996


def exact_frontal(wind, turn=0.0):
    angle = np.radians(np.asarray(wind) - turn)
    return 0.25 * (np.abs(np.cos(angle)) + np.abs(np.sin(angle)))


def cube_pixels(turn=0.0, size=400, pixel=1.0):
    """Heights of an array that is turned clockwise about the north-west corner. Unturned, cubes start at 5 m."""
    east = (np.arange(round(size / pixel)) + 0.5) * pixel
    north, angle = -east[:, None], np.radians(turn)
    u, v = east * np.cos(angle) - north * np.sin(angle), east * np.sin(angle) + north * np.cos(angle)
    return (SIDE * (((u - 5) % PITCH < SIDE) & ((v - 5) % PITCH < SIDE))).astype("float32")


def cube_footprints(turn=0.0, size=400):
    """The same array as polygons in UTM. Those that reach into the square are kept whole."""
    starts = np.arange(-1.5 * size // PITCH, 1.5 * size // PITCH) * PITCH + 5
    angle, middle = np.radians(turn), size / 2
    u0, v0 = middle * (np.cos(angle) + np.sin(angle)), middle * (np.sin(angle) - np.cos(angle))
    near = ((u, v) for u in starts for v in starts if np.hypot(u - u0, v - v0) < 0.71 * size + PITCH)
    cubes = (rotate(box(u, v, u + SIDE, v + SIDE), -turn, (0, 0)) for u, v in near)
    return [translate(cube, WEST, NORTH) for cube in cubes if cube.intersects(box(0, -size, size, 0))]


def square(west, south, east, north):
    """A rectangle in metres east and north of the corner of the test rasters."""
    return box(WEST + west, NORTH + south, WEST + east, NORTH + north)
