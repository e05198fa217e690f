"""From edges in any order to an `Adjacency`."""
