"""The files of bases and indexes, in the folder `bases` of a store."""

import os
import re
import weakref
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from lca.errors import StoreUnavailableError
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.patched import changes_rows, patched
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.source import ArrayNumbering, GraphSource, Numbering
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.indexes import Index, build_index
from lca.store.embedded.arrayfile import read_arrays, write_arrays
from lca.store.embedded.failures import explained
from lca.store.embedded.locks import locked
from lca.store.manifest import Manifest
from lca.store.protocol import BaseGoneError
from lca.store.usage import index_rankings, stored_bases

# For another process that is building the same index. After that, this one builds its own in memory.
INDEX_WAIT_SECONDS = 60
# The layout of an index has never changed, and a mere read of an older store may build one.
INDEX_FORMAT = 1

_OURS = re.compile(r"[0-9a-f]{16}\.(base|staged|[a-z-]+-[0-9]+\.(index|partial))")


def base_name(base_id: str) -> str:
    return f"{base_id}.base"


def index_name(base_id: str, ranking: Ranking) -> str:
    return f"{base_id}.{ranking.name}-{ranking.seed}.index"


def file_names(manifest: Manifest | None) -> set[str]:
    """The files that the manifest has a use for. An index among them may not be built yet."""
    bases, rankings = stored_bases(manifest), index_rankings(manifest)
    return {*map(base_name, bases), *(index_name(base_id, ranking) for base_id in bases for ranking in rankings)}


def list_files(bases: Path) -> set[str]:
    """Leaves out any file that lca did not write."""
    return {path.name for path in bases.iterdir() if _OURS.fullmatch(path.name)}


def remove_idle(bases: Path, names: Iterable[str]) -> None:
    """Remove these files, except those that a living process is still writing."""
    for name in names:
        with suppress(BlockingIOError, FileNotFoundError), locked(bases / name, wait=False):
            (bases / name).unlink()


class FileBase(GraphSource):
    """A base whose arrays, and those of its indexes, are mapped from files."""

    def __init__(self, bases: Path, base_id: str) -> None:
        self._bases, self._id = bases, base_id
        with explained(bases.parent):
            try:
                self._adjacency = Adjacency.from_arrays(*read_arrays(bases / base_name(base_id)))
            except FileNotFoundError:
                raise BaseGoneError(f"the file {bases / base_name(base_id)} is missing") from None
        self._plain = ArrayGraph(self._adjacency)
        self._copy: Callable[[], Adjacency | None] = lambda: None
        self._indexed: dict[Ranking, GraphOracle] = {}

    def adjacency(self) -> Adjacency:
        """A copy: a solver trusts its arrays, and a mapped file can change under it."""
        if self._adjacency.checksums is None:
            return self._adjacency
        if (copy := self._copy()) is None:
            copy = Adjacency.from_arrays(
                {key: self.workspace.copy(part) for key, part in self._adjacency.arrays().items()}
            )
            self._adjacency.verified()
            self._copy = weakref.ref(copy)
        return copy

    def adjacency_after(self, delta: Delta) -> Adjacency:
        """Reads the rows from the file, so that only the result is a copy."""
        if self._adjacency.checksums is None or not changes_rows(delta):
            return patched(self.adjacency(), delta, self.workspace)
        arrays = self._adjacency.verified().arrays()
        trusted = {key: self.workspace.copy(arrays[key]) for key in arrays.keys() - {"neighbors", "weights"}}
        self._adjacency.verified()
        result = patched(Adjacency.from_arrays(arrays | trusted), delta, self.workspace)
        self._adjacency.verified()
        return result

    def numbering(self) -> Numbering:
        return ArrayNumbering(self._adjacency)

    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        if ranking is None:
            return self._plain
        if (oracle := self._indexed.get(ranking)) is None:
            with explained(self._bases.parent):
                self._forget_freed_indexes()
                oracle = self._indexed[ranking] = self._read_index(ranking) or self._build_index(ranking)
        return oracle

    def _index_path(self, ranking: Ranking) -> Path:
        return self._bases / index_name(self._id, ranking)

    def _forget_freed_indexes(self) -> None:
        if os.access(self._bases / base_name(self._id), os.F_OK):
            for ranking in list(self._indexed):
                if not self._index_path(ranking).exists():
                    self._indexed.pop(ranking, None)

    def _read_index(self, ranking: Ranking) -> GraphOracle | None:
        """None if the file is missing or its header is damaged: an index can always be built again."""
        try:
            arrays, checksums = read_arrays(self._index_path(ranking))
        except (FileNotFoundError, StoreUnavailableError):
            return None
        index = Index(ranking, arrays["neighbors"], arrays.get("weights", np.empty(0)), checksums)
        return ArrayGraph(self._adjacency, index)

    def _build_index(self, ranking: Ranking) -> GraphOracle:
        with suppress(OSError):
            self._write_index(ranking)
        # Queries go on when the disk is full or the base was freed, with an index in this process's memory.
        return self._read_index(ranking) or ArrayGraph(self._adjacency, self._new_index(ranking))

    def _new_index(self, ranking: Ranking) -> Index:
        return build_index(self.adjacency(), ranking, self.workspace)

    def _write_index(self, ranking: Ranking) -> None:
        path = self._index_path(ranking)
        partial = path.with_suffix(".partial")
        with locked(partial, os.O_RDWR | os.O_CREAT, wait=INDEX_WAIT_SECONDS) as descriptor:
            # Whoever held the lock before has renamed or removed this file.
            if not os.path.samestat(os.fstat(descriptor), partial.stat()):
                return
            try:
                if self._read_index(ranking) is None:
                    os.ftruncate(descriptor, 0)
                    index = self._new_index(ranking)
                    weights = {"weights": index.weights} if len(index.weights) else {}
                    write_arrays(descriptor, path.name, {"neighbors": index.neighbors, **weights}, INDEX_FORMAT)
                    partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
        if not (self._bases / base_name(self._id)).exists():
            path.unlink(missing_ok=True)
