"""The floor from above, with the tours so far."""

from functools import cached_property

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..compiled import Array
from ..view.gauges import Display
from ..view.palette import DEMAND, FLOOR, GREY
from .batch import CobotsBatch
from .floors import paths_m

WIDTH_PX, MOST_HEIGHT_PX, MARGIN_PX, CAPTION_PX = 800, 800, 16, 32


class CobotsDisplay(Display):
    batch: CobotsBatch

    def caption(self, index: int) -> str:
        status = self.batch.state.status[index]
        pending = (
            "ended" if self.batch.ended[index] else f"{self.batch.pending(index).label} decision"
        )
        return f"{status['waiting']} orders wait, {status['length_mm'] / 1000:,.1f} m, {pending}"

    def tours(self, index: int) -> dict[int, tuple[Array, Array]]:
        """Each batch's tour and the shelves that it visits, by batch number."""
        state = self.batch.state
        pairs = zip(
            state.tours[index, : state.status["built"][index] + 1],
            state.picks["copy"][index],
            strict=False,
        )
        shelves = state.goods.copies["shelf"]
        return {
            n: (tour, shelves[own[: tour["picks"]]])
            for n, (tour, own) in enumerate(pairs)
            if tour["picks"]
        }

    def as_text(self, index: int) -> str:
        rows = (
            f"Depot {tour['depot']}, {tour['weight_g'] / 1000:.1f} kg, "
            f"{tour['length_mm'] / 1000:.1f} m: shelves {' '.join(map(str, shelves))}"
            for tour, shelves in self.tours(index).values()
        )
        return "\n".join([self.caption(index), *rows])

    @cached_property
    def frame(self) -> tuple[Array, float, int]:
        """The floor's corner, the scale in pixels per metre, and the picture's height."""
        points_m = np.vstack([self.batch.pool.floor.points_m, self.batch.pool.floor.shelves_m])
        size_m = np.ptp(points_m, axis=0) + 1e-9
        scale = ((np.array([WIDTH_PX, MOST_HEIGHT_PX]) - 2 * MARGIN_PX) / size_m).min()
        height = size_m[1] * scale + 2 * MARGIN_PX + CAPTION_PX
        return points_m.min(axis=0), scale, int(-(-height // 16) * 16)

    def paint(self, index: int) -> Image.Image:
        floor, (corner_m, scale, height) = self.batch.pool.floor, self.frame
        image = Image.new("RGB", (WIDTH_PX, height), FLOOR["background"])
        pen, tours = ImageDraw.Draw(image), self.tours(index)

        def pixels(points_m: Array) -> Array:
            return (points_m - corner_m) * scale + (MARGIN_PX, MARGIN_PX + CAPTION_PX)

        def squares(points_m: Array, side_px: float, colour: str) -> None:
            for point in pixels(points_m):
                pen.rectangle([*point - side_px / 2, *point + side_px / 2], colour)

        squares(floor.shelves_m, 0.75 * scale, DEMAND[0])
        current = self.batch.state.status["batch"][index]
        for number, (tour, shelves) in sorted(tours.items(), key=lambda pair: pair[0] == current):
            colour, width = (FLOOR["robot"], 3) if number == current else (GREY, 1)
            depot = floor.depots[tour["depot"]]
            (way_m,) = paths_m(floor, tuple(np.r_[depot, floor.fronts[shelves], depot].tolist()))
            pen.line(pixels(way_m).ravel().tolist(), colour, width)
            squares(floor.shelves_m[shelves], max(0.75 * scale, 4), colour)
        squares(floor.points_m[floor.depots], 12, FLOOR["picking"])
        font = ImageFont.load_default(15)
        pen.text((MARGIN_PX, CAPTION_PX / 2), self.caption(index), FLOOR["text"], font, "lm")
        return image
