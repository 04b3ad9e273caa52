"""From a mask of storage back to the registers and variables that lie in it."""

from typing import Generic, TypeVar

from llef.rtl.expr import Expr, positions

Place = TypeVar("Place", bound=Expr)


class Occupants(Generic[Place]):
    def __init__(self) -> None:
        self._known: set[Place] = set()
        self._by_unit: dict[int, list[Place]] = {}

    def add(self, location: Place) -> None:
        if location not in self._known:
            self._known.add(location)
            for unit in positions(location.uses):
                self._by_unit.setdefault(unit, []).append(location)

    def of(self, mask: int) -> list[Place]:
        """Those added so far that overlap `mask`, once for each unit in common."""
        return [each for unit in positions(mask) for each in self._by_unit.get(unit, ())]
