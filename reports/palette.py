"""Derive a report's colours from the site's. They differ in lightness, so a grey print loses nothing."""

import math

INK, SOFT, GREY, LINE, GRID, WHITE = "#1d2730", "#55626d", "#aab4bd", "#d5dce1", "#e8ecef", "#ffffff"
ALERT = "#a33a12"

_LEAST_CONTRAST = 6


class Palette:
    def __init__(self, colour: str = "#17557d") -> None:
        while contrast(colour, WHITE) < _LEAST_CONTRAST:
            colour = mix(colour, "#000000", 0.05)
        self.accent = colour
        self.muted, self.band, self.wash = (mix(WHITE, colour, share) for share in (0.38, 0.17, 0.055))

    def shade(self, strength: float) -> tuple[str, str]:
        """Return a fill between white at 0 and the accent at 1, and the ink that reads best on it."""
        fill = mix(WHITE, self.accent, strength)
        return fill, max(("#000000", WHITE), key=lambda ink: contrast(ink, fill))


def heat(share: float) -> str:
    """Return a fill between pale at 0 and strong at 1, or white if the share is unknown."""
    return WHITE if math.isnan(share) else mix("#fdf4e5", "#f09646", min(share, 1))


def mix(first: str, second: str, share: float) -> str:
    pairs = zip(bytes.fromhex(first[1:]), bytes.fromhex(second[1:]), strict=True)
    return "#" + bytes(int(one + share * (other - one)) for one, other in pairs).hex()


def contrast(first: str, second: str) -> float:
    """Compute the contrast ratio of the Web Content Accessibility Guidelines, which ask 4.5 of text."""
    darker, lighter = sorted(map(_luminance, (first, second)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(colour: str) -> float:
    levels = (each / 255 for each in bytes.fromhex(colour[1:]))
    red, green, blue = (v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in levels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
