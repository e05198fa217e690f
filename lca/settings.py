"""The limits of the engine. Each is read from `LCA_<NAME>` in the environment, or given to `lca.open`."""

import os
from typing import Any, Self

from pydantic import Field, SecretStr, ValidationError, field_validator, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from lca.errors import InvalidRequestError
from lca.labels import show

DATABASE_PREFIX = "LCA_DATABASE_"


def _databases_in_environment() -> dict[str, SecretStr]:
    named = {name.upper(): url for name, url in os.environ.items() if url}
    return {
        name.removeprefix(DATABASE_PREFIX): SecretStr(url)
        for name, url in named.items()
        if name.startswith(DATABASE_PREFIX)
    }


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="LCA_", env_ignore_empty=True, frozen=True)

    max_file_bytes: int = Field(16 * 2**30, ge=1, description="a file, after decompression")
    max_body_bytes: int = Field(64 * 2**20, ge=1, description="a JSON graph, and any request body that is not a file")
    max_batch_items: int = Field(1_000_000, ge=1, description="the items of a batch, and the samples of a report")
    max_edit_edges: int = Field(100_000, ge=1, description="the edges that an edit lists, and its vertices")
    max_label_bytes: int = Field(1024, ge=20, description="a label, as UTF-8")
    max_record_bytes: int = Field(16 * 2**10, ge=2, description="a record, as JSON")
    max_declared_vertices: int = Field(100_000_000, ge=0, description="vertices that a file declares without listing")
    max_computed_edges: int = Field(
        100_000_000, ge=0, description="a computed graph, for a solution, an index or a whole-graph view"
    )
    time_limit: float = Field(60, gt=0, description="seconds for one query, batch, solve, difference or report")
    keep_versions: int = Field(1000, ge=1, description="the versions of a graph that stay readable")
    keep_time: float = Field(
        300, ge=0, description="seconds for which a version stays readable, however many come after it"
    )
    compact_after: int = Field(
        20_000, ge=1, description="the fewest edited edges and vertices before a new base is written"
    )
    cache_bytes: int = Field(256 * 2**20, ge=2**16, description="the rows that one process keeps from Redis")
    work_bytes: int = Field(
        2 * 2**30, ge=1, description="the memory of a load, sync, compaction, index, export or copy before it spills"
    )
    solution_bytes: int = Field(256 * 2**20, ge=0, description="the whole solutions that one process keeps")
    query_bytes: int = Field(512 * 2**20, ge=0, description="the memory of all the large queries of one process")
    threads: int | None = Field(None, ge=1, le=1024, description="for a large batch, page or part. None is every core")
    databases: dict[str, SecretStr] = Field(
        default_factory=_databases_in_environment,
        description="the URL of each database that tables may be read from, by its name in lower case",
    )

    @model_validator(mode="before")
    @classmethod
    def _count_alone_decides(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Whoever sets the number of versions and no time means just that number."""
        return {"keep_time": 0, **given} if "keep_versions" in given else given

    @field_validator("databases")
    @classmethod
    def _names_in_lower_case(cls, databases: dict[str, SecretStr]) -> dict[str, SecretStr]:
        return {name.lower(): url for name, url in databases.items()}

    @property
    def write_wait(self) -> float:
        """The seconds that a write waits for its turn. A tiny time limit must not make writers refuse each other."""
        return max(self.time_limit, 1)

    @classmethod
    def read(cls, **given: Any) -> Self:
        """The given settings, and the rest from the environment.

        An error names a wrong setting as its user wrote it, and never repeats the value, which may be a key.
        """
        if unknown := given.keys() - cls.model_fields.keys():
            choices = ", ".join(cls.model_fields)
            raise InvalidRequestError(f"{show(min(unknown))} is not a setting. Choose from {choices}.")
        try:
            return cls(**given)
        except ValidationError as error:
            first = error.errors()[0]
            field, cause = str(first["loc"][0]), first["msg"].removeprefix("Value error, ")
            name = field if field in given else f"LCA_{field.upper()}"
            raise InvalidRequestError(f"the setting {name} is wrong: {cause}.") from None
