"""Descriptions through the commands: what `init` learns, and that it then stays as it is."""

import pandas as pd


def log_of(*texts, start):
    days = pd.date_range(start, periods=len(texts))
    return pd.DataFrame({"Machine": "A", "Date": days, "Description": texts}).to_csv(index=False)


def test_init_learns_numbered_pumps_and_later_rows_revise_no_earlier_month(wearout, tmp_path):
    texts = [
        "main pump P1 leaking",
        "P2 main pump noisy",
        "replace P2 pump",
        "replace cooling pump P1",
        "widget bent",
    ]
    (tmp_path / "log.csv").write_text(log_of(*texts, start="2025-03-27"))
    first = wearout.run(tmp_path / "log.csv", "--out", tmp_path / "site", "--period", "2025-03")
    assert first.table("events")[["component", "position"]].to_numpy().tolist() == [
        ["main pump", "1"],
        ["main pump", "2"],
        ["main pump", "2"],
        ["cooling pump", "1"],
        ["", ""],
    ]
    (tmp_path / "site/logs/later.csv").write_text(
        log_of(*(f"widget {each}" for each in ("hot", "worn", "loose")), start="2025-04-10")
    )
    assert wearout.run(tmp_path / "site", "--period", "2025-03").json["status"] == "unchanged"
    assert 'widget = ["widget"]  # 4 rows' in wearout("check", tmp_path / "site").out
