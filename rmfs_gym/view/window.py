"""Show frames on the screen."""

import logging

from matplotlib import pyplot

from ..compiled import Array

DPI = 100


class Window:
    def __init__(self, frame: Array) -> None:
        size = frame.shape[1] / DPI, frame.shape[0] / DPI
        self.figure = pyplot.figure(figsize=size, dpi=DPI)
        axes = self.figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        self.picture = axes.imshow(frame)
        self.is_on_screen = bool(self.figure.canvas.required_interactive_framework)
        if self.is_on_screen and self.figure.canvas.manager:
            self.figure.canvas.manager.set_window_title("rmfs-gym")
            self.figure.show()
        else:
            logging.getLogger("rmfs_gym").warning(
                "Matplotlib finds no screen or no toolkit such as Tk, so render_mode 'human' "
                "shows nothing. Use 'rgb_array' or 'ansi'."
            )

    def show(self, frame: Array, seconds: float) -> None:
        self.picture.set_data(frame)
        if self.is_on_screen and pyplot.fignum_exists(self.figure.number):
            self.figure.canvas.draw_idle()
            self.figure.canvas.start_event_loop(seconds)

    def close(self) -> None:
        pyplot.close(self.figure)
