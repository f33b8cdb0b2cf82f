"""The random generators that a user's function draws from. Its copies would all draw the same."""

import io
import pickle
import random
from contextlib import suppress
from typing import Any

import cloudpickle
import numpy as np

_KINDS = (np.random.Generator, np.random.RandomState, random.Random)


def generators_in(function: object) -> list[Any]:
    """Those that a copy of the function carries with it."""
    found: dict[int, Any] = {}

    class Finder(cloudpickle.Pickler):
        def persistent_id(self, item: object) -> int | None:
            if isinstance(item, _KINDS) and not isinstance(item, random.SystemRandom):
                found[id(item)] = item
                return 0
            return None

    with suppress(Exception):  # the worker imported it, and it can't be pickled
        Finder(io.BytesIO()).dump(function)
    return list(found.values())


def state_of(generators: list[Any]) -> bytes:
    """With that of the two global generators."""
    return pickle.dumps((generators, np.random.get_state(), random.getstate()))  # noqa: NPY002


def reseed(generators: list[Any], *identity: int) -> None:
    """Give each, and the global ones, a stream that belongs to this identity alone."""
    everyone = [np.random, random, *generators]
    for each, seed in zip(
        everyone, np.random.SeedSequence(identity).spawn(len(everyone)), strict=True
    ):
        if isinstance(each, np.random.Generator):
            each.bit_generator.state = type(each.bit_generator)(seed).state
        else:
            each.seed(int(seed.generate_state(1)[0]))
