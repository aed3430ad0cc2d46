"""Numerical solvers. Nothing here imports `analytic.symbolic`.

Equation numbers are those of Newman, Zhang and Nadakuditi. A constant that is called heuristic has
the purpose stated beside it, but no derivation fixes its value.
"""
