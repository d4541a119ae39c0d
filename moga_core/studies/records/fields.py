"""The types and limits of stored fields. Released files follow them for good, so none may be narrowed."""

from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

_T = TypeVar("_T")
Many = Annotated[list[_T], Field(fail_fast=True)]  # One fault is reported, so a million are not collected.
Three = Annotated[list[_T], Field(min_length=3, max_length=3)]
Two = Annotated[list[_T], Field(min_length=2, max_length=2)]

Name = Annotated[str, Field(max_length=100_000)]
Remark = Annotated[str, Field(max_length=1_000_000)]
Title = Annotated[str, Field(max_length=200, pattern=r"\S")]
Whole = Annotated[int, Field(ge=0, lt=2**53)]  # Every JSON tool, and every browser, holds these exactly.
Size = Annotated[int, Field(ge=0, le=10**9)]
Place = Annotated[int, Field(ge=1, le=1_000)]  # A machine or a cell, counted from 1.
Serial = Annotated[int, Field(ge=1, le=10**9)]  # A part or a step, counted from 1.
Share = Annotated[float, Field(ge=0, le=1)]
Amount = Annotated[float, Field(ge=0, le=1e100)]
Money = Annotated[float, Field(ge=-1e100, le=1e100)]
Cells = Annotated[Many[Place], Field(max_length=1_000)]
Names = Annotated[Many[Name], Field(max_length=2_000)]
Groups = Annotated[Many[Names], Field(max_length=5_000)]
Engine = Literal["exact", "search", "paper"]


class Strict(BaseModel):
    """A record in which every field has its type, every number is finite, and no field is unknown."""

    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class AllocationRecord(Strict):
    """The lots of split parts, and for the steps of all lots how far each machine is from the step's own."""

    split_parts: Many[Serial]
    split_shares: Many[Annotated[float, Field(gt=0, le=1.000001)]]
    machines: str  # Little-endian 16-bit numbers, through zlib and Base64.


class EntryRecord(Strict):
    """A design under a name."""

    name: Title
    cells: Cells
    allocation: AllocationRecord | None = None


Entries = Annotated[Many[EntryRecord], Field(max_length=50)]
