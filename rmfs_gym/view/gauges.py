"""Simulations without pods draw themselves. The simplest way is as a few bars."""

from abc import ABC, abstractmethod

from PIL import Image, ImageDraw, ImageFont

from ..decisions import Batch
from .palette import BLUE, FLOOR

WIDTH_PX, ROW_PX, LABEL_PX, MARGIN_PX = 480, 32, 220, 12
LETTERS = 30


class Display(ABC):
    def __init__(self, batch: Batch) -> None:
        self.batch = batch

    @abstractmethod
    def as_text(self, index: int) -> str: ...

    @abstractmethod
    def paint(self, index: int) -> Image.Image: ...


class Gauges(Display):
    @abstractmethod
    def readings(self, index: int) -> tuple[str, dict[str, tuple[int, int]]]:
        """A caption, and for each bar its value and the most that it can be."""

    def as_text(self, index: int) -> str:
        caption, bars = self.readings(index)
        rows = (
            f"{'#' * round(LETTERS * value / most):.<{LETTERS}} {name}: {value} of {most}"
            for name, (value, most) in bars.items()
        )
        return "\n".join([caption, *rows])

    def paint(self, index: int) -> Image.Image:
        caption, bars = self.readings(index)
        image = Image.new("RGB", (WIDTH_PX, ROW_PX * (len(bars) + 1)), FLOOR["background"])
        pen, font = ImageDraw.Draw(image), ImageFont.load_default(15)
        pen.text((MARGIN_PX, ROW_PX / 2), caption, FLOOR["text"], font, "lm")
        for row, (name, (value, most)) in enumerate(bars.items(), start=1):
            middle, length = (row + 0.5) * ROW_PX, WIDTH_PX - LABEL_PX - MARGIN_PX
            pen.text((MARGIN_PX, middle), f"{name}: {value} of {most}", FLOOR["text"], font, "lm")
            for share, colour in ((1, FLOOR["aisle"]), (value / most, BLUE)):
                pen.rectangle((LABEL_PX, middle - 9, LABEL_PX + share * length, middle + 9), colour)
        return image
