"""Point clouds for the tests."""

import laspy
import numpy as np
import pyproj


def make_cloud(
    path,
    x=None,
    y=None,
    version="1.4",
    crs=25833,
    count=1000,
    scale=0.001,
    z=None,
    records=(),
    z_scale=0.001,
):
    rng = np.random.default_rng(3)
    x = 600_000 + rng.uniform(0, 200, count) if x is None else np.asarray(x, float)
    y = 5_340_000 + rng.uniform(0, 200, count) if y is None else np.asarray(y, float)
    header = laspy.LasHeader(version=version, point_format=6 if version == "1.4" else 1)
    header.scales = [scale, scale, z_scale]
    header.offsets = [np.floor(x[0]), np.floor(y[0]), 0] if len(x) else [0, 0, 0]
    if crs:
        header.add_crs(pyproj.CRS(crs))
    header.vlrs.extend(records)
    cloud = laspy.LasData(header)
    cloud.x, cloud.y, cloud.z = (
        x,
        y,
        rng.uniform(200, 260, len(x)) if z is None else np.asarray(z, float),
    )
    cloud.intensity = np.arange(len(x)) % 65536
    cloud.write(path)
    return path


def xyz(path):
    cloud = laspy.read(path)
    return np.array([cloud.x, cloud.y, cloud.z])
