"""Colours that colour-blind readers can tell apart. The hues are those of Okabe and Ito."""

BLUE, VERMILION, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY, GREY, INK = "#cc79a7", "#56b4e9", "#8c8c8c", "#1b1f24"
YELLOW, BROWN, SAND = "#f0e442", "#7a3410", "#d9cfb0"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK, GREY)

FLOOR = {
    "background": "#ffffff",
    "aisle": "#f0f0ee",
    "picking": INK,
    "replenishing": GREY,
    "charger": GREEN,
    "lift": PURPLE,
    "robot": VERMILION,
    "text": INK,
}
DEMAND = ("#cfdfee", "#abcbe4", "#7db3d8", "#4f97c7", "#2b78b5", "#145a9c", "#08306b")
"""The colours of pods, from one that no order wants to one of the most wanted."""
