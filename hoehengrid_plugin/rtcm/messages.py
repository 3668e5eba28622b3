"""The two messages, bit by bit. Angles are arc seconds, and lengths metres.

The layout is that on which pyrtcm, rtcm-rs and gpsd agree. The standard itself was not read.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..geodesy.ellipsoid import Ellipsoid
from .bits import BitField, BitReader, BitWriter

HELMERT_NUMBER, RESIDUALS_NUMBER = 1021, 1023
SIDE = 4  # nodes

_VALIDITY = BitField(19, True, 2), BitField(20, True, 2), BitField(14, unit=2), BitField(14, unit=2)
_SHIFT = BitField(23, True, 0.001)
_ROTATION = BitField(32, True, 0.00002)
_SCALE = BitField(25, True, 0.00001)  # ppm
_AXES = BitField(24, unit=0.001, zero=6_370_000), BitField(25, unit=0.001, zero=6_350_000)
_CENTRE = BitField(21, True, 0.5), BitField(22, True, 0.5)
_SPACING = BitField(12, unit=0.5), BitField(12, unit=0.5)
MEAN = BitField(8, True, 0.001), BitField(8, True, 0.001), BitField(15, True, 0.01)
_NODE = BitField(9, True, 0.00003), BitField(9, True, 0.00003), BitField(9, True, 0.001)

Values = tuple[float, ...]


@dataclass(frozen=True)
class HelmertMessage:
    """1021: seven parameters in the coordinate-frame convention."""

    source_name: str
    target_name: str
    system: int  # it ties the residuals to this set
    messages_used: int
    plate: int
    computation: int  # 0 linearised, 1 strict
    height_indicator: int
    validity: Values  # latitude, longitude, and the extent in each
    shift: Values
    rotation: Values
    scale: float
    source: Ellipsoid
    target: Ellipsoid
    quality: tuple[int, int]  # horizontal and vertical


@dataclass(frozen=True)
class ResidualsMessage:
    """1023. Triples are latitude, longitude and height, and pairs the first two."""

    system: int
    shifts_position: bool
    shifts_height: bool
    centre: Values  # of the block of nodes
    spacing: Values
    mean: Values
    nodes: tuple[Values, ...]  # rows from north to south, each from west to east
    interpolation: tuple[int, int]  # horizontal and vertical; 0 is bilinear
    quality: tuple[int, int]
    day: int  # Modified Julian Date


def number_of(payload: bytes) -> int:
    return BitReader(payload).whole(12)


def _values(bits: BitReader, *fields: BitField) -> Values:
    return tuple(bits.value(field) for field in fields)


def _ellipsoid(bits: BitReader) -> Ellipsoid:
    major, minor = _values(bits, *_AXES)
    return Ellipsoid(major, 1 - minor / major)


def read_helmert(payload: bytes) -> HelmertMessage:
    bits = BitReader(payload)
    bits.whole(12)
    return HelmertMessage(
        source_name=bits.text(),
        target_name=bits.text(),
        system=bits.whole(8),
        messages_used=bits.whole(10),
        plate=bits.whole(5),
        computation=bits.whole(4),
        height_indicator=bits.whole(2),
        validity=_values(bits, *_VALIDITY),
        shift=_values(bits, *[_SHIFT] * 3),
        rotation=_values(bits, *[_ROTATION] * 3),
        scale=bits.value(_SCALE),
        source=_ellipsoid(bits),
        target=_ellipsoid(bits),
        quality=(bits.whole(3), bits.whole(3)),
    )


def read_residuals(payload: bytes) -> ResidualsMessage:
    bits = BitReader(payload)
    bits.whole(12)
    return ResidualsMessage(
        system=bits.whole(8),
        shifts_position=bool(bits.whole(1)),
        shifts_height=bool(bits.whole(1)),
        centre=_values(bits, *_CENTRE),
        spacing=_values(bits, *_SPACING),
        mean=_values(bits, *MEAN),
        nodes=tuple(_values(bits, *_NODE) for _ in range(SIDE**2)),
        interpolation=(bits.whole(2), bits.whole(2)),
        quality=(bits.whole(3), bits.whole(3)),
        day=bits.whole(16),
    )


def _put(bits: BitWriter, fields: tuple[BitField, ...], values: Values) -> None:
    for field, value in zip(fields, values):
        bits.value(field, value)


def helmert_payload(message: HelmertMessage) -> bytes:
    bits = BitWriter()
    bits.whole(12, HELMERT_NUMBER)
    bits.text(message.source_name)
    bits.text(message.target_name)
    bits.whole(8, message.system)
    bits.whole(10, message.messages_used)
    bits.whole(5, message.plate)
    bits.whole(4, message.computation)
    bits.whole(2, message.height_indicator)
    _put(bits, _VALIDITY, message.validity)
    _put(bits, (_SHIFT,) * 3, message.shift)
    _put(bits, (_ROTATION,) * 3, message.rotation)
    bits.value(_SCALE, message.scale)
    for it in (message.source, message.target):
        _put(bits, _AXES, (it.semi_major, it.semi_major * (1 - it.flattening)))
    for quality in message.quality:
        bits.whole(3, quality)
    return bits.as_bytes()


def residuals_payload(message: ResidualsMessage) -> bytes:
    bits = BitWriter()
    bits.whole(12, RESIDUALS_NUMBER)
    bits.whole(8, message.system)
    bits.whole(1, message.shifts_position)
    bits.whole(1, message.shifts_height)
    _put(bits, _CENTRE, message.centre)
    _put(bits, _SPACING, message.spacing)
    _put(bits, MEAN, message.mean)
    for node in message.nodes:
        _put(bits, _NODE, node)
    for interpolation in message.interpolation:
        bits.whole(2, interpolation)
    for quality in message.quality:
        bits.whole(3, quality)
    bits.whole(16, message.day)
    return bits.as_bytes()
