"""The settings of the service, on top of the engine's. Each is read from `LCA_<NAME>` in the environment."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, SecretStr
from pydantic_settings import NoDecode

from lca.settings import Settings


def _split(value: object) -> object:
    if not isinstance(value, str):
        return value
    # A list that is set and holds nothing must not quietly turn the keys off.
    if not (parts := [part.strip() for part in value.split(",") if part.strip()]):
        raise ValueError("the list holds nothing but commas and spaces")
    return parts


Keys = Annotated[tuple[SecretStr, ...], NoDecode, BeforeValidator(_split)]
Names = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]


class ServerSettings(Settings):
    store: str = Field("lca-data", repr=False, description="a folder, :memory:, or the URL of a Redis")
    write_keys: Keys = Field((), description="keys that may do everything")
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

    @property
    def has_keys(self) -> bool:
        return bool(self.write_keys or self.read_keys)
