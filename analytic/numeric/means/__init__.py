"""The mean of a function over a spectrum, to any precision. `routes` chooses the way.

From G alone: `contour` integrates f G along the `paths` between the `breaks` of f, `poles` serves
rational functions, and `powers` a break near which G cannot be had. `gauss` needs only moments.
Where the bands can be listed, `axis` and `systems` integrate any function along them, by the
quadrature in `panels`, and `truncation` serves a family by its lower degrees.
"""
