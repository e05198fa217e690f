"""The settings of the service, on top of the engine's. Each is read from `LCA_<NAME>` in the environment."""

import os
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, SecretStr, field_validator
from pydantic_settings import NoDecode

from lca.labels import show
from lca.settings import Settings

NAMED_KEY_PREFIX = "LCA_WRITE_KEY_"


def _split(value: object) -> object:
    if not isinstance(value, str):
        return value
    # A list that is set and holds nothing must not quietly turn the keys off.
    if not (parts := [part.strip() for part in value.split(",") if part.strip()]):
        raise ValueError("the list holds nothing but commas and spaces")
    return parts


def _named_keys_in_environment() -> dict[str, SecretStr]:
    given = {name.upper(): key for name, key in os.environ.items() if key}
    return {
        name.removeprefix(NAMED_KEY_PREFIX): SecretStr(key)
        for name, key in given.items()
        if name.startswith(NAMED_KEY_PREFIX)
    }


Keys = Annotated[tuple[SecretStr, ...], NoDecode, BeforeValidator(_split)]
Names = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]


class ServerSettings(Settings):
    store: str = Field("lca-data", repr=False, description="a folder, :memory:, or the URL of a Redis")
    write_keys: Keys = Field((), description="keys that may do everything")
    named_keys: dict[str, SecretStr] = Field(
        default_factory=_named_keys_in_environment,
        description="further write keys, by the name in lower case that their decisions are recorded under",
    )
    read_keys: Keys = Field((), description="keys that may ask anything and change nothing")
    allow_open: bool = Field(False, description="serve beyond loopback without keys")
    allowed_hosts: Names = Field((), description="further host names that a service without keys answers to")
    max_head_bytes: int = Field(2**16, ge=2**12, description="the URL and the headers of a request")
    max_heavy_requests: int = Field(8, ge=1, description="loads, solutions, reports and large batches, per worker")
    max_light_requests: int = Field(32, ge=1, description="requests of each lighter kind in threads, per worker")
    max_followers: int = Field(128, ge=1, description="open streams of server-sent events, per worker")
    queue_time: float = Field(1, ge=0, description="seconds that a request waits for its turn")
    stall_time: float = Field(60, gt=0, description="seconds that a body may go without being sent or read")
    min_body_rate: int = Field(1024, ge=0, description="the fewest bytes a second at which a body is sent or read")
    idle_time: int = Field(75, ge=1, description="seconds that a connection may stay open with no request")
    keep_alive_time: float = Field(10, gt=0, description="seconds between comments on a quiet stream of events")
    shutdown_time: int = Field(8, ge=0, description="seconds that running requests get after SIGTERM")
    access_log: bool = Field(False, description="log every request")
    log_level: Annotated[Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)] = Field(
        "info", description="the least that is logged"
    )

    @field_validator("named_keys")
    @classmethod
    def _one_name_each(cls, keys: dict[str, SecretStr]) -> dict[str, SecretStr]:
        names: dict[str, str] = {}
        for name, key in keys.items():
            variable, secret = NAMED_KEY_PREFIX + name.upper(), key.get_secret_value().strip()
            if not name or not secret:
                raise ValueError(f"{show(variable)} needs a name and a key, as in {NAMED_KEY_PREFIX}ANA=KEY")
            if (other := names.setdefault(secret, name)) != name:
                raise ValueError(f"{show(variable)} is the same key as {show(NAMED_KEY_PREFIX + other.upper())}")
        return {name.lower(): SecretStr(secret) for secret, name in names.items()}

    @property
    def has_keys(self) -> bool:
        return bool(self.write_keys or self.named_keys or self.read_keys)
