"""Tell faults apart by what people typed, where the vocabulary finds neither a part nor a fault."""

import re

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Ints
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.values.shapes import cells_of

_FEWEST_ALONE, _MOST_KEYWORDS = 5, 50


def keywords_in(texts: pd.Index, counts: Ints) -> pd.Index:
    """Give each distinct text's first keyword, in lower case, or `""`. `counts` has each text's orders.

    A keyword is a word that is the whole text of five orders, and so is how the plant names a thing. That
    needs no dictionary. Words that the vocabulary has for other ends, such as "done" or "stop", are none.
    """
    folded = pc.utf8_lower(pc.utf8_trim_whitespace(cells_of(texts.to_series())))
    is_word = pc.match_substring_regex(folded, r"^\pL{4,}$")
    words = folded.filter(is_word).to_numpy(zero_copy_only=False)
    alone = pd.Series(counts[is_word.to_numpy(zero_copy_only=False)]).groupby(words).sum()
    common = alone[alone >= _FEWEST_ALONE].sort_values(ascending=False, kind="stable").index
    keywords = [word for word in common if word not in vocabulary.spellings()][:_MOST_KEYWORDS]
    keywords = [word for word in keywords if not (word.endswith("s") and word[:-1] in keywords)]
    if not keywords:
        return pd.Index(np.full(len(texts), ""), "str")
    pattern = rf"(?:^|\PL)(?P<word>{'|'.join(map(re.escape, keywords))})s?(?:\PL|$)"
    return pd.Index(
        pc.struct_field(pc.extract_regex(folded, pattern), "word").fill_null("").to_pandas(), "str"
    )
