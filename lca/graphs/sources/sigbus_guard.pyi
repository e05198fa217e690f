"""Used from Cython alone: see mappings.pxd."""
