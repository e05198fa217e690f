"""The options that `edit`, `sync`, `revert` and `hold` share."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer


@dataclass
class WriteOptions:
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would change, and store nothing.")] = False
    if_version: Annotated[str | None, typer.Option(metavar="N", help="Only at this version or cursor.")] = None
    view: Annotated[
        list[str] | None,
        typer.Option("--view", metavar="VIEW", help="Show this view's difference. Default: every local view's."),
    ] = None
    idempotency_key: Annotated[
        str | None, typer.Option(metavar="KEY", help="The same command with this key gets the first answer again.")
    ] = None
    by: Annotated[str | None, typer.Option(metavar="NAME", help="Who decided. It is stored with each decision.")] = None
    comment: Annotated[str | None, typer.Option(metavar="TEXT", help="Why. It is stored with each decision.")] = None

    def arguments(self) -> dict[str, Any]:
        return {
            "dry_run": self.dry_run,
            "if_version": self.if_version,
            "views": self.view or None,
            "idempotency_key": self.idempotency_key,
            "by": self.by,
            "comment": self.comment,
        }
