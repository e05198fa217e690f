class ClassMoves:
    """The entries of an index by degree that an overlay's edits have put out of order."""
