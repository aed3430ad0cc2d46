"""The numeric side of a `System`: Newton's method, followed down from far above the axis."""
