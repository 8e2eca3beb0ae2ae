"""The quadratic assignment problem and its variants: chapter 4 of Silva's thesis."""
