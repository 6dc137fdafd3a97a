"""How a study is searched."""

from typing import Literal

from pydantic import Field

from fleetopt.core.schema import Schema


class RunOptions(Schema):
    seed: int = Field(default=0, ge=0, lt=2**32)
    solver: Literal["local", "global"] = "local"
    continuous: bool = False
