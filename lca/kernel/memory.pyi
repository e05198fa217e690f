"""Used from Cython alone: see memory.pxd."""
