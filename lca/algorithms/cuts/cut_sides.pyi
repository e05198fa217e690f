"""Used from Cython alone: see pieces.pxd."""
