"""Find which assets are sisters: machines of one kind, whose records can be compared and pooled.

The asset's `type` in `items.csv` decides. Failing that, a model column of the log does. Failing that, assets
with like names and like work are guessed to be sisters.
"""

import numpy as np
import pandas as pd
from scipy import sparse

from wearout.transforms.core.arrays import Ints
from wearout.transforms.history.similar_names import with_bracketed_code
from wearout.transforms.ingest import vocabulary
from wearout.transforms.settings.names import name_key
from wearout.transforms.tables.codes import SisterBasis
from wearout.transforms.tables.schema import Tables

_LEAST_LIKENESS = 0.7
"""As a share of the likeness that a true sister with as many events would have."""
_MOST_GROUPS_OF_A_NAME = 50
_DIGITS = str.maketrans("0123456789", " " * 10)
_NUMERALS = frozenset({"ii", "iii", "iv", "vi", "vii", "viii", "ix", "no", "nr"})


def find_sisters(assets: pd.Index, tables: Tables) -> pd.DataFrame:
    """Give each asset its `sister_group`, and the `sister_basis` for it. One with no sister has no basis."""
    register = tables["register"]
    types = register[(register["component"] == "") & (register["type"] != "")].set_index("asset")["type"]
    types, models = types.reindex(assets), _models(tables["events"], tables["event_groups"]).reindex(assets)
    stated = types.fillna(models).astype(object)
    stated = stated.groupby(stated.dropna().map(name_key)).transform("first")
    guessed = _guess(assets[stated.isna()], tables["events"], tables["asset_names"])
    groups = stated.fillna(guessed).astype("str")
    basis = np.select(
        [types.notna(), models.notna()], [SisterBasis.TYPE, SisterBasis.MODEL], SisterBasis.GUESS
    )
    has_sister = groups.duplicated(keep=False)
    return pd.DataFrame({"sister_group": groups, "sister_basis": pd.Series(basis, assets).where(has_sister)})


def _models(events: pd.DataFrame, groups: pd.DataFrame) -> pd.Series:
    """Take a dimension that is headed as a model, and that stays the same for nine assets in ten.

    The model of the product that a machine makes does not.
    """
    for _, values in dimensions_named("model", groups).groupby("dimension"):
        pairs = values.merge(events[["event_id", "asset"]]).drop_duplicates(["asset", "value"], keep="last")
        if (pairs.groupby("asset").size() == 1).mean() >= 0.9:
            return pairs.groupby("asset")["value"].last()
    return pd.Series(dtype="str")


def dimensions_named(key: str, groups: pd.DataFrame) -> pd.DataFrame:
    """Select the rows of `event_groups` whose header has a word that the vocabulary lists under `key`."""
    phrases = vocabulary.phrases("header_words", key)
    names = groups["dimension"].unique()
    wanted = [name for name in names if vocabulary.longest_in(vocabulary.words(name), phrases)]
    return groups[groups["dimension"].isin(wanted)]


def _guess(assets: pd.Index, events: pd.DataFrame, asset_names: pd.DataFrame) -> pd.Series:
    """Name each group after its first asset."""
    names = asset_names.set_index("asset")["name"].reindex(assets).fillna(pd.Series(assets, assets))
    work = _work_counts(assets, events)
    leaders, is_twice = np.arange(len(assets)), assets.isin(with_bracketed_code(assets))
    for stem, alike in pd.Series(leaders).groupby([_stem(name) for name in names]).indices.items():
        # "Press" beside "Press 2" is as likely that same press, typed without its number.
        rows = alike[[" ".join(vocabulary.words(name)) != stem for name in names.iloc[alike]]]
        rows = rows[~is_twice[rows]]
        if len(rows) > 1:
            leaders[rows] = rows[_group_by_work(work[rows], is_name_telling=bool(stem))]
    return pd.Series(assets, assets).groupby(leaders).transform("first")


def _stem(name: str) -> str:
    """Drop what only numbers a machine, so that "Pump 2", "PUMP-B" and "Pump III" are all "pump"."""
    words = vocabulary.words(name.translate(_DIGITS))
    if len(words) == 1 and name.isalpha() and len(name) > 1:
        return words[0]
    return " ".join(word for word in words if len(word) > 1 and word not in _NUMERALS)


def _work_counts(assets: pd.Index, events: pd.DataFrame) -> sparse.csr_array:
    """Count each asset's events by part, or by mode in a log that names no parts."""
    column = "component" if (events["component"] != "").any() else "mode"
    asset, asset_names = events["asset"].factorize()
    work, work_names = events[column].factorize()
    row = assets.get_indexer(asset_names)[asset]
    is_counted = (row >= 0) & np.asarray(work_names != "")[work]
    cells = (np.ones(is_counted.sum()), (row[is_counted], work[is_counted]))
    return sparse.csr_array(cells, shape=(len(assets), len(work_names)))


def _group_by_work(counts: sparse.csr_array, is_name_telling: bool) -> Ints:
    """Give each asset a leader: the busiest one whose work is like its own.

    Likeness is the Bhattacharyya coefficient of the two mixes of work. A few events cannot cover a leader's
    whole mix, so it is set against the square root of the share that they would be expected to cover.
    """
    totals = counts.sum(axis=1)
    roots = sparse.csr_array(counts / np.maximum(totals, 1)[:, None]).sqrt()
    leaders, is_open = np.arange(len(totals)), totals > 0
    if is_name_telling:
        leaders[~is_open] = totals.argmax()
    for _ in range(_MOST_GROUPS_OF_A_NAME):
        if not len(rows := np.flatnonzero(is_open)):
            break
        leader = rows[totals[rows].argmax()]
        mix = roots[[leader]].toarray()[0]
        sizes, size_of = np.unique(totals[rows], return_inverse=True)
        shares = mix[mix > 0] ** 2
        covered = (1 - (1 - shares) ** sizes[:, None]) @ shares
        joining = rows[roots[rows] @ mix >= _LEAST_LIKENESS * np.sqrt(covered)[size_of]]
        leaders[joining], is_open[joining] = leader, False
    return leaders
