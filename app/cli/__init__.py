"""The `lca` command. Its modules import the engine inside their functions, so that `lca --help` stays quick."""

from .program import main

__all__ = ["main"]
