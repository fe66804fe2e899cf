"""How large a sheet may be."""

from fuzzyinv.checks import InputError

LIMITS = {
    "bytes": 250_000_000,
    "bytes when unpacked": 500_000_000,
    "rows": 2_000_000,
    "cells": 30_000_000,
}
BLOCK = 8192  # rows handled at once


def refuse_beyond(unit: str, count: int) -> None:
    """Refuse a sheet that has too many of this unit."""
    if count > LIMITS[unit]:
        raise InputError(f"The sheet has over {LIMITS[unit]:,} {unit}, the limit; split it up.")
