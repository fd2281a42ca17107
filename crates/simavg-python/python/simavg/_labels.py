"""How an object is spelled as a node's label, and found again by it."""

import datetime
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from ._errors import InputError


def label(value: Any) -> str:
    """A gap turns pandas' whole numbers into floats, but 7.0 must still be the label 7. A day has no time."""
    if isinstance(value, float | np.floating):
        return str(value).removesuffix(".0")
    if isinstance(value, Decimal):
        digits = format(value, "f")
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime.datetime) else str(value)


def labels_of(values: Iterable[Any]) -> list[str]:
    """The levels of a MultiIndex name a row together, unless the first does so alone."""
    if getattr(values, "nlevels", 1) == 1:
        return [_cleaned(label(value)) for value in values]
    firsts = [_cleaned(label(levels[0])) for levels in values]
    return firsts if len(set(firsts)) == len(firsts) else [_joined(levels) for levels in values]


def _cleaned(text: str) -> str:
    """Reading drops the padding of a label, and composes its accents."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").strip()


def _joined(levels: Iterable[Any]) -> str:
    return " ".join(_cleaned(label(level)) for level in levels)


def spellings(value: Any) -> list[str]:
    """The labels that an object may have become, the likeliest first."""
    found = [label(value), str(value)]
    if isinstance(value, tuple):
        found += [_joined(value), *map(label, value[:1])]
    return found + [_cleaned(text) for text in found]


def places(nodes: Sequence[str], wanted: Iterable[Any]) -> list[int]:
    """Where each of some objects stands among the nodes."""
    known = {node: place for place, node in enumerate(nodes)}
    found = []
    for value in wanted:
        place = known.get(label(value))
        if place is None:
            place = next((known[text] for text in spellings(value) if text in known), None)
        if place is None:
            raise InputError(f"this result has no node {label(value)!r}; its first are {list(nodes[:3])}")
        found.append(place)
    return found
