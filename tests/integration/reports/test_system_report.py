"""The report's sections on the system."""

import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from plants import example, site

from wearout.reports.charts.block_diagram import MOST_PANELS
from wearout.reports.writers.documents import render_report

SECTIONS = {"system", "availability", "allocation", "fmea", "fault_tree"}
SVG = "{http://www.w3.org/2000/svg}"


class Report(HTMLParser):
    def __init__(self, run):
        super().__init__()
        self.html = render_report(run.context, ["html"])[0]["report.html"].decode()
        self.tags, self._parts = set(), []
        self.feed(self.html)
        self.text = " ".join(" ".join(self._parts).split())
        self.sections = SECTIONS & set(re.findall(r'<section id="(\w+)"', self.html))
        drawings = re.findall(r'<figure class="drawing">.*?(<svg.*?</svg>)', self.html, re.DOTALL)
        self.drawings = [ElementTree.fromstring(each) for each in drawings]

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self._parts.append(data)


def fills(drawing):
    """By label, the colour of each box."""
    boxes = [
        group
        for group in drawing.iter(f"{SVG}g")
        if [each.tag for each in group][:2] == [f"{SVG}rect", f"{SVG}text"]
    ]
    return {box[1].text: box[0].get("fill") for box in boxes if box[0].get("fill") != "none"}


@pytest.mark.parametrize(
    ("name", "sections", "said"),
    [
        ("utility-transformer", set(), []),
        (
            "steel-cold-mill",
            {"system", "availability"},
            ["held back most by MILL", "down for 71.6 h", "so it was 90.4% available", "A second welder"],
        ),
        (
            "cement-finish-mill",
            {"system", "allocation"},
            ["72.6% chance of running 744 h", "97.7% 394.2 h", "pinned in items.csv", "541BC3 and 541BC4"],
        ),
        (
            "ammonia-compressor",
            {"system", "availability", "fmea", "fault_tree"},
            ["Rotor unbalance", "The log names no modes", "as above", "(minimal cut sets): 15"],
        ),
    ],
)
def test_a_section_appears_only_where_it_is_set_up(name, sections, said):
    report = Report(example(name))
    assert report.sections == sections
    assert [each for each in said if each not in report.text] == []


def test_every_item_is_drawn_and_the_more_important_is_darker():
    run = example("cement-finish-mill")
    (drawing,) = Report(run).drawings
    colours = fills(drawing)
    items = run.system_reliability.query("hours == 744").set_index("block").loc[run.register["asset"]]
    darkest_first = [colours[name] for name in items.sort_values("criticality", ascending=False).index]
    assert len(colours) == 33
    assert darkest_first == sorted(darkest_first)
    assert len(set(darkest_first)) > 15


def test_the_trees_events_are_coloured_by_importance():
    colours = fills(Report(example("ammonia-compressor")).drawings[-1])
    assert colours["rotor unbalance"] < colours["oil leak"] < colours["pressure: signal loss"]


def test_a_users_text_stays_text():
    name = "<img src=x>&"
    settings = f"""
        [system]
        blocks."<b>line".parallel = ["{name}", "Other"]
        scenarios = [{{ name = "<b>", add_spare = ["{name}"] }}]
        allocation.targets = [0.9]
        fault_tree.gates."<b>trip".all_of = ["{name}", "Other"]
    """
    fmea, judgements = f"mode,action\n{name},<b>\n", "first,second,ratio\n<b>line,<i>,2\n"
    report = Report(site(settings, lives={name: 100}, fmea=fmea, judgements=judgements))
    assert report.sections == SECTIONS
    assert report.tags & {"img", "b", "i"} == set()
    assert [name in fills(drawing) for drawing in report.drawings] == [True, True]


def test_doubts_are_said():
    lives = {f"P{at}": 20 for at in range(30)}
    settings = f"""
        [system]
        crews = 1
        blocks.line.series = {[*lives, "Other"]}
        fault_tree = {{ gates.trip.any_of = ["flood"], events.flood = {{}} }}
    """
    judgements = "first,second,ratio\nA,B,5\nB,C,5\nC,A,5\n"
    text = Report(site(settings, lives=lives, judgements=judgements)).text
    for said in ("too large to solve", "consistency ratio is above 0.10", "none is given for flood"):
        assert said in text


def test_logged_modes_that_the_fmea_lacks_are_listed():
    log = "Asset,Mode,Start,End\nFan,Seized,2025-01-15 00:00,2025-01-15 09:00\n"
    text = Report(site("", log, fmea="mode,severity,occurrence,detection\nLeak,4,6,3\n")).text
    assert re.search(r"Any Leak 4 6 3 72 0 0 h .*not in the FMEA.* Fan Seized 1 9\.0 h", text)


def test_a_large_plant_keeps_the_report_short_and_shows_its_worst_item():
    lives = {f"P{at}": 1e6 for at in range(1200)} | {"P777": 1e3}
    areas = {f"area{at}": list(lives)[at : at + 100] for at in range(0, 1200, 100)}
    settings = f"[system.blocks]\nplant.series = {list(areas)}\n"
    settings += "".join(f"{name}.series = {members}\n" for name, members in areas.items())
    settings += f"[system.fault_tree.gates]\ntrip.any_of = {list(lives)}"
    *panels, tree = Report(site(settings, lives=lives)).drawings
    assert len(panels) == MOST_PANELS
    assert max(float(each.get("viewBox").split()[3]) for each in (*panels, tree)) < 700
    assert "P777" in fills(panels[1]).keys() & fills(tree).keys()
