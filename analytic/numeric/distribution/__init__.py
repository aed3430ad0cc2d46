"""A spectrum as a probability distribution, which is known through its Cauchy transform G.

`measure` says what a spectrum must give. From that, `lines` integrates the cdf, and `tables`
interpolates and inverts it. The means are in `analytic.numeric.means`.
"""
