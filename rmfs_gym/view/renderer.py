"""Gymnasium's render modes, for the warehouses of a batch."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..compiled import Array
from .frames import Painter
from .gauges import Display
from .text import as_text

if TYPE_CHECKING:
    from .window import Window

MODES = ["human", "rgb_array", "ansi"]
FRAMES_PER_S = 10


class Renderer:
    def __init__(self, camera: Any, mode: str | None) -> None:
        """`camera` is not needed if `mode` is None."""
        self.camera, self.mode = camera, mode
        self.window: Window | None = None

    @cached_property
    def painter(self) -> Painter:
        return Painter(self.camera.batch.state.floor)

    def frame(self, index: int) -> Array:
        if isinstance(self.camera, Display):
            return np.array(self.camera.paint(index))
        return np.array(self.painter.paint(self.camera.scene(index)))

    def render(self, index: int) -> Array | str | None:
        """Render one warehouse. In the mode `human`, the window shows only the first."""
        if self.mode == "ansi":
            is_floor = not isinstance(self.camera, Display)
            return as_text(self.camera.scene(index)) if is_floor else self.camera.as_text(index)
        if index == 0:
            self.update_window()
        return self.frame(index) if self.mode == "rgb_array" else None

    def update_window(self) -> None:
        if self.mode == "human":
            from .window import Window

            frame = self.frame(0)
            self.window = self.window or Window(frame)
            self.window.show(frame, 1 / FRAMES_PER_S)

    def close(self) -> None:
        if self.window:
            self.window.close()
        self.window = None

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy opens a window of its own."""
        return Renderer, (self.camera, self.mode)
