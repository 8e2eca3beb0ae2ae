"""A slot for each SKU along a picker's aisles: chapter 2 of Silva's thesis."""
