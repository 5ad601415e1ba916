"""The dimension of a formula."""

from __future__ import annotations

from typing import NamedTuple

_NAMES = {
    (0, 0): "a pure number",
    (0, -1): "a time",
    (0, 1): "an angular velocity",
    (0, 2): "an angular acceleration",
    (0, 3): "an angular jerk",
    (0, 4): "an angular snap",
    (1, 0): "a length",
    (1, 1): "a velocity",
    (1, 2): "an acceleration",
    (1, 3): "a jerk",
    (1, 4): "a snap",
    (2, 0): "an area",
}


class Dimension(NamedTuple):
    """Length to a power, per time to the power `order`.

    A radian is a pure number, so the power of `angle` never makes two dimensions differ. It tells
    where a bare number is in degrees.
    """

    length: int = 0
    order: int = 0
    angle: int = 0

    def times(self, other: Dimension, power: int = 1) -> Dimension:
        length, order, angle = (a + power * b for a, b in zip(self, other, strict=True))
        return Dimension(length, order, 0 if self.length or other.length else angle)

    def fits(self, other: Dimension) -> bool:
        return (self.length, self.order) == (other.length, other.order)

    def __str__(self) -> str:
        if self == ANGLE:
            return "an angle"
        powers = (("length", self.length), ("time", -self.order))
        spelled = " ".join(f"{name}^{power}" for name, power in powers if power)
        return _NAMES.get((self.length, self.order), f"a {spelled}")


PURE, ANGLE, LENGTH, RATE = Dimension(), Dimension(angle=1), Dimension(1), Dimension(order=1)
