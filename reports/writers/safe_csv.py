"""Write CSV that a spreadsheet can open safely."""

import pandas as pd


def to_csv(frame: pd.DataFrame) -> str:
    """Write the frame, with an apostrophe before any text that a spreadsheet would run as a formula."""
    safe = frame.set_axis(range(frame.shape[1]), axis=1)
    for column in safe:
        if pd.api.types.is_string_dtype(safe[column].dropna()):
            safe[column] = _as_text(safe[column].astype("str"))
    return safe.to_csv(
        index=False, header=list(_as_text(pd.Series(frame.columns, dtype="str"))), lineterminator="\r\n"
    )


def _as_text(texts: pd.Series) -> pd.Series:
    return texts.mask(texts.str.match(r"\s*[-+=@]|[\t\r]"), "'" + texts)
