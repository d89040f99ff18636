"""A deadline on one calendar as a choice of the distances between events, which are tabulated part by part.

It imports `frame`, `milp` for the linear relaxation, and `dates` for its `TooWide`. It knows no search.
"""
