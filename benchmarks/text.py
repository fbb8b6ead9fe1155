"""How well descriptions are read, against work orders that their publishers labelled.

    python benchmarks/text.py MAINTIE [--half tuning|held-out] [--misses]

MAINTIE holds texts of MaintIE's fine-grained corpus (github.com/nlp-tlp/maintie, `data/gold_release.json`),
as that file's JSON array or one to a line. The first, third, ... texts are the half for tuning. The chosen
half becomes the descriptions of a log, which is set up and read as `wearout run` does, with no settings.
"""

import argparse
import json
import re
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

from wearout.flows.sources.adding import add_logs
from wearout.flows.sources.collect import collect
from wearout.transforms.ingest.normalise import normalise, read_logs

Text = dict[str, Any]


def read_texts(path: Path) -> list[Text]:
    content = path.read_text("utf-8")
    return json.loads(content) if content.startswith("[") else list(map(json.loads, content.splitlines()))


def read_as_log(texts: list[Text]) -> pd.DataFrame:
    """Each text's event, with the ledger's `rule`."""
    log = pd.DataFrame(
        {
            "Asset": "Truck",
            "Date": pd.date_range("2020-01-01", periods=len(texts)),
            "Description": [" ".join(re.sub(r"<\w+>", " ", text["text"]).split()) for text in texts],
        }
    )
    with tempfile.TemporaryDirectory() as folder:
        site = Path(folder, "site")
        log.to_csv(Path(folder, "log.csv"), index=False)
        add_logs(site, [Path(folder, "log.csv")])
        inputs = collect(site, log["Date"].max().strftime("%Y-%m"))
        tables = normalise(inputs, read_logs(inputs)).tables
    return tables["ledger"][["event_id", "rule"]].merge(tables["events"], "left", "event_id")


def last_noun(phrase: str) -> str:
    """Singular and plural come out alike."""
    word = "".join(re.findall(r"[a-z]+", phrase.lower())[-1:]).replace("teeth", "tooth")
    return re.sub(r"(ies|y|es|e|s)$", "", word)


def labelled_parts(text: Text) -> set[str]:
    """The last nouns of the objects that take part in an activity, a state or a process."""
    tails = [text["entities"][each["tail"]] for each in text["relations"] if "hasParticipant" in each["type"]]
    return {
        last_noun(" ".join(text["tokens"][each["start"] : each["end"]]))
        for each in tails
        if each["type"].startswith("PhysicalObject")
    }


def judge(texts: list[Text], events: pd.DataFrame) -> pd.DataFrame:
    quoted = events["rule"].fillna("").str.extract(r'components\.[^:]*: "([^"]*)"')[0].fillna("")
    parts = [labelled_parts(text) for text in texts]
    types = [[entity["type"] for entity in text["entities"]] for text in texts]
    return events.assign(
        has_part=[bool(each) for each in parts],
        is_name_right=[
            last_noun(name) in each for name, each in zip(events["component"], parts, strict=True)
        ],
        is_quote_right=[last_noun(words) in each for words, each in zip(quoted, parts, strict=True)],
        has_symptom=[any("Undesirable" in kind for kind in each) for each in types],
        has_replacement=[any(kind.endswith("/Replace") for kind in each) for each in types],
    )


def f1(is_found: pd.Series, is_true: pd.Series) -> float:
    return float(2 * (is_found & is_true).sum() / (is_found.sum() + is_true.sum()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("path", type=Path)
    parser.add_argument("--half", choices=("tuning", "held-out"), default="tuning")
    parser.add_argument("--misses", action="store_true", help="list the texts that are read wrongly")
    options = parser.parse_args()
    texts = read_texts(options.path)[options.half == "held-out" :: 2]
    rows = judge(texts, read_as_log(texts))
    is_right = rows["is_name_right"] | rows["is_quote_right"]
    has_mode, is_replaced = rows["mode"] != "", rows["action"] == "replace"
    print(f"{len(rows)} texts, of which {rows['has_part'].sum()} have a labelled part")
    print(f"part right      {is_right[rows['has_part']].mean():.1%} of those (target: 80%)")
    print(f"  by name alone {rows['is_name_right'][rows['has_part']].mean():.1%}")
    print(f"symptom F1      {f1(has_mode, rows['has_symptom']):.3f} (target: 0.90)")
    print(f"replacement F1  {f1(is_replaced, rows['has_replacement']):.3f} (target: 0.95)")
    if options.misses:
        is_missed = (rows["has_part"] & ~is_right) | (has_mode != rows["has_symptom"])
        is_missed |= is_replaced != rows["has_replacement"]
        print(
            rows.loc[is_missed, ["description", "component", "mode", "action"]].to_csv(sep="|", index=False)
        )


if __name__ == "__main__":
    main()
