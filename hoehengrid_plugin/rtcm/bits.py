"""Numbers of any width in a row of bits, the highest first."""

from __future__ import annotations

from typing import NamedTuple


class BitField(NamedTuple):
    bits: int
    signed: bool = False  # in two's complement
    unit: float = 1
    zero: float = 0  # the value that 0 stands for


class BitReader:
    """Raises ValueError at the end of the data."""

    def __init__(self, data: bytes) -> None:
        self._number, self._left = int.from_bytes(data, "big"), 8 * len(data)

    def whole(self, bits: int) -> int:
        self._left -= bits
        if self._left < 0:
            raise ValueError("the message is too short")
        return self._number >> self._left & (1 << bits) - 1

    def value(self, field: BitField) -> float:
        count = self.whole(field.bits)
        if field.signed and count >> field.bits - 1:
            count -= 1 << field.bits
        return field.zero + count * field.unit

    def text(self) -> str:
        return bytes(self.whole(8) for _ in range(self.whole(5))).decode("latin-1")


class BitWriter:
    """Raises OverflowError for a value that its field cannot hold."""

    def __init__(self) -> None:
        self._number = self._count = 0

    def whole(self, bits: int, count: int) -> None:
        if not 0 <= count < 1 << bits:
            raise OverflowError(count)
        self._number = self._number << bits | count
        self._count += bits

    def value(self, field: BitField, value: float) -> None:
        count = round((value - field.zero) / field.unit)
        if field.signed:
            if abs(count) >= 1 << field.bits - 1:  # the lowest number may mean “invalid”
                raise OverflowError(count)
            count %= 1 << field.bits
        self.whole(field.bits, count)

    def text(self, text: str) -> None:
        self.whole(5, len(text))
        for byte in text.encode("latin-1"):
            self.whole(8, byte)

    def as_bytes(self) -> bytes:
        padding = -self._count % 8
        return (self._number << padding).to_bytes((self._count + padding) // 8, "big")
