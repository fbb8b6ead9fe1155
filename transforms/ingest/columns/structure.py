"""How two columns relate, judged on the sample."""

import numpy as np
import pandas as pd

from wearout.transforms.ingest.layout.grid import Field
from wearout.transforms.ingest.values.shapes import is_nothing
from wearout.transforms.settings.names import name_key


def value_numbers(field: Field) -> np.ndarray:
    """Number the sample's values from 0, with -1 for a blank. Spellings of one name share a number."""
    encoded = field.sample.dictionary_encode()
    keys = [None if is_nothing(text) else name_key(text) for text in encoded.dictionary.to_pylist()]
    return pd.factorize(np.array(keys, object))[0][encoded.indices.to_numpy()]


class Crossing:
    """The pairs of values that two columns have in the same row."""

    def __init__(self, first: Field, second: Field) -> None:
        pairs = pd.DataFrame({"first": value_numbers(first), "second": value_numbers(second)})
        self._counts = pairs[(pairs >= 0).all(axis=1)].value_counts()
        self.pairs = len(self._counts)
        self.firsts, self.seconds = (self._counts.index.get_level_values(at).nunique() for at in (0, 1))

    @property
    def first_gives_second(self) -> bool:
        """A value of the first has one value of the second, but for slips."""
        return self._is_function_of("first")

    @property
    def second_gives_first(self) -> bool:
        return self._is_function_of("second")

    def _is_function_of(self, side: str) -> bool:
        return bool(self.pairs and self._counts.groupby(level=side).max().sum() >= 0.95 * self._counts.sum())
