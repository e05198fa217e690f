"""Used from Cython alone: see cut_sides.pxd."""
