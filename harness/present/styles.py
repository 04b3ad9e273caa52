"""Each configuration's colour and marker, which are the same in every figure.

The colours are Okabe and Ito's. No two series of one plot share a marker, so colour is never the
only cue.
"""

import zlib
from collections.abc import Iterable
from typing import Any, NamedTuple

_BLUE, _RED, _GREEN, _PINK = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
_ORANGE, _SKY, _BLACK = "#E69F00", "#56B4E9", "#222222"
_COLOURS = (_BLUE, _RED, _GREEN, _PINK, _ORANGE, _SKY, _BLACK)
_SHAPES = "os^Dv<>phPX*d"


class Style(NamedTuple):
    colour: str
    shape: str
    is_filled: bool = False

    def marks(self, size: float) -> dict[str, Any]:
        """As Matplotlib takes it."""
        return {
            "color": self.colour,
            "marker": self.shape,
            "markersize": size * (1.35 if self.shape == "*" else 1),
            "markeredgewidth": 0.7,
            "markerfacecolor": self.colour if self.is_filled else "white",
        }


KNOWN = {
    # Those that assign first are filled.
    "llef": Style(_BLUE, "o", True),
    "vpo": Style(_SKY, "v", True),
    "round-robin": Style(_RED, "s", True),
    "bounded": Style(_GREEN, "^", True),
    "ntro": Style(_PINK, "D", True),
    "ntro-pair": Style(_PINK, "d", True),
    "best": Style(_ORANGE, "p", True),
    "base": Style(_BLACK, "h", True),
    "chaitin-briggs": Style(_BLUE, "o"),
    "priority": Style(_RED, "s"),
    "linear-scan": Style(_GREEN, "^"),
    "ssa": Style(_PINK, "D"),
    "pbqp": Style(_ORANGE, "v"),
    "greedy-split": Style(_SKY, "<"),
    "packing": Style(_BLACK, ">"),
    "probabilistic": Style(_RED, "p"),
    "optimal": Style(_BLACK, "*"),
    "modern": Style(_GREEN, "8"),
    "textbook": Style(_SKY, "h"),
    "lopti": Style(_ORANGE, "P"),
    "superblock": Style(_PINK, "X"),
    "odg": Style(_BLACK, "d"),
    "gcc-O2": Style(_BLACK, "X", True),
    "llvm-O2": Style(_GREEN, "P", True),
}


def nth(index: int) -> Style:
    """For series that are no configurations. The first 26 differ in their markers."""
    shape, is_filled = _SHAPES[index % len(_SHAPES)], bool(index // len(_SHAPES) % 2)
    return Style(_COLOURS[index % len(_COLOURS)], shape, is_filled)


def styles_of(specs: Iterable[str]) -> dict[str, Style]:
    """Any other specification's follows from its text, unless that marker is taken in this plot."""
    specs = list(dict.fromkeys(specs))
    styles = {spec: KNOWN[spec] for spec in specs if spec in KNOWN}
    for spec in sorted({*specs} - {*styles}):
        first = zlib.crc32(spec.encode(errors="replace"))
        choices = [nth(first + n) for n in range(2 * len(_SHAPES))]
        taken = {style[1:] for style in styles.values()}
        styles[spec] = next((each for each in choices if each[1:] not in taken), choices[0])
    return styles
