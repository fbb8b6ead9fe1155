"""Rules of the source's layout that import-linter cannot state."""

import re
from graphlib import TopologicalSorter

import grimp
import pytest
from sites import ROOT

LAYERS = ("flows", "reports", "transforms")


def lines_matching(pattern, *folders):
    return [
        f"{path.relative_to(ROOT).as_posix()}: {line.strip()}"
        for folder in folders
        for path in (ROOT / folder).rglob("*.py")
        for line in path.read_text("utf-8").splitlines()
        if re.search(pattern, line)
    ]


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph(*(f"wearout.{layer}" for layer in LAYERS), cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # Raises CycleError, which names the circle.
    assert order.index("wearout.transforms.pipeline") < order.index("wearout.flows.run.stages")


def test_only_the_archive_package_knows_how_the_archive_is_stored():
    found = lines_matching(r"\barchive\.(root|head|work|raw)\b|archive\.records /|\brun\.folder\b", "flows")
    assert found
    assert [line for line in found if not line.startswith("flows/archive/")] == []


@pytest.mark.parametrize("pattern", [r"\bContextVar\b", r"^\s*global \w"])
def test_state_is_passed_and_not_kept_in_globals(pattern):
    assert lines_matching(pattern, *LAYERS) == []
