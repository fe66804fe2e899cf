"""Find the least value of a function in a box, for a whole array of such problems at once.

SciPy's optimisers take one problem at a time, and a browser has none of them. This is a search,
not a proof: it can miss a narrow dip.
"""
