"""The mean of a function over a spectrum, to any precision.

`integrand` evaluates the function, and `breaks` finds where it is not smooth. `panels` integrates
between such places: along the bands in `axis`, or, where they cannot be listed, off the axis in
`contour`. `truncation` serves what is left, and `settle` raises the precision until digits stand.
`systems` gives `axis` the bands and the density of a system of equations.
"""
