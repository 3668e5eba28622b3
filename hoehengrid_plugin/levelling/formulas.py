"""Heights along a levelling line, after BEV's „Höhenreferenzsysteme“, §2 and §3.1.

Latitudes are in degrees, heights in metres, gravity in m/s², geopotential numbers in m²/s².
"""

from __future__ import annotations

import numpy as np

from ..geodesy.arrays import Floats
from ..geodesy.catalog import Datum
from ..geodesy.ellipsoid import ELLIPSOIDS

# GRS80, from H. Moritz, “Geodetic Reference System 1980”.
_GRS80 = ELLIPSOIDS[Datum.ETRS89]
_GAMMA_EQUATOR = 9.7803267715
_SOMIGLIANA_K = 0.001931851353
_M = 0.00344978600308
BETA = 0.005302440112  # gravity flattening

_HELMERT = 0.0424e-5  # half the Poincaré-Prey gradient for rock of 2670 kg/m³, in 1/s²
GPU = 10.0  # one geopotential unit, in m²/s²


def normal_gravity(lat: Floats) -> Floats:
    """On the ellipsoid, by Somigliana's formula."""
    sin2 = np.sin(np.radians(lat)) ** 2
    return (
        _GAMMA_EQUATOR
        * (1 + _SOMIGLIANA_K * sin2)
        / np.sqrt(1 - _GRS80.eccentricity_squared * sin2)
    )


def mean_normal_gravity(lat: Floats, height: Floats) -> Floats:
    """Along the normal, between the ellipsoid and `height`."""
    f, ratio = _GRS80.flattening, height / _GRS80.semi_major
    gradient = 1 + f + _M - 2 * f * np.sin(np.radians(lat)) ** 2
    return normal_gravity(lat) * (1 - gradient * ratio + ratio**2)


def spheroidal_correction(lat_from: Floats, lat_to: Floats, mean_height: Floats) -> Floats:
    """Formula (10): K = −β · sin 2φm / (1 − β/2 · cos 2φm) · Hm · Δφ. It is negative northwards."""
    twice_mean = np.radians(lat_from + lat_to)
    factor = -BETA * np.sin(twice_mean) / (1 - BETA / 2 * np.cos(twice_mean))
    return factor * mean_height * np.radians(lat_to - lat_from)


def spheroidal_heights(lat: Floats, dh: Floats, start: float) -> tuple[Floats, Floats]:
    """K of each section and the heights, where `dh` leads from each point to the next."""
    corrections: Floats = np.zeros(len(dh))
    for _ in range(2):  # Hm depends, very little, on the corrections before it
        heights = _summed(start, dh + corrections)
        corrections = spheroidal_correction(lat[:-1], lat[1:], (heights[:-1] + heights[1:]) / 2)
    return np.r_[0.0, corrections], _summed(start, dh + corrections)


def geopotential_numbers(gravity: Floats, dh: Floats, start: float) -> Floats:
    """C = C₀ + Σ g · dh, with the mean gravity of each section's ends."""
    return _summed(start, (gravity[:-1] + gravity[1:]) / 2 * dh)


def geopotential_of(orthometric_height: float, gravity: float) -> float:
    return orthometric_height * (gravity + _HELMERT * orthometric_height)


def dynamic_heights(c: Floats) -> Floats:
    """C / γ at 45°."""
    return c / normal_gravity(np.array(45.0))


def normal_heights(c: Floats, lat: Floats) -> Floats:
    heights = dynamic_heights(c)
    for _ in range(3):
        heights = c / mean_normal_gravity(lat, heights)
    return heights


def helmert_heights(c: Floats, gravity: Floats) -> Floats:
    """Solves C = H · (g + 0.0424 mGal/m · H)."""
    return 2 * c / (gravity + np.sqrt(gravity**2 + 4 * _HELMERT * c))


def _summed(start: float, steps: Floats) -> Floats:
    return start + np.r_[0.0, np.cumsum(steps)]
