# The size of Xie et al.'s small instances: 20 orders, 360 shelves, and each SKU on 5 shelves.
kind: cobots
