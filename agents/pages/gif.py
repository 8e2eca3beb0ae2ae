"""The beginning of traces, side by side, as an animated GIF."""

import io
from collections.abc import Mapping

import numpy as np
from PIL import Image

from rmfs_gym.view.frames import Painter
from rmfs_gym.view.trace import Trace

from ..progress import progress
from .drawing import label
from .replay import shared_top_demand

FRAMES, FRAME_MS = 200, 80
STEP_S = 1.5
"""Simulated seconds between two frames."""


def animation(traces: Mapping[str, Trace]) -> bytes:
    first, top = next(iter(traces.values())), shared_top_demand(traces)
    painter, frames = Painter(first.floor, 700), []
    times_s = np.arange(first.start_s, first.end_s, STEP_S)[:FRAMES]
    with progress("Drawing") as report:
        for time_s in times_s:
            scenes = {name: trace.scene(time_s, top) for name, trace in traces.items()}
            sides = [
                np.array(painter.paint(scene._replace(caption=f"{label(name)}: {scene.caption}")))
                for name, scene in scenes.items()
            ]
            frame = Image.fromarray(np.hstack(sides))
            frames.append(frame.quantize(method=Image.Quantize.FASTOCTREE))
            report(len(frames) / len(times_s))
    file = io.BytesIO()
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=FRAME_MS, loop=0)
    return file.getvalue()
