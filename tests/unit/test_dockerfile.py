"""No test builds the image, so these keep it to the steps that CI runs."""

import re

from sites import FOLDERS, ROOT


def test_the_images_only_step_is_a_script_that_ci_runs():
    steps = re.findall(r"^(?:RUN|COPY|ADD) .*", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    assert [step.split()[-2:] for step in steps] == [["/source/tools/install.sh", "/opt/wearout"]]
    assert re.search(r"^sh tools/install\.sh ", (ROOT / ".ci/run").read_text(), re.MULTILINE)


def test_the_builder_is_sent_all_that_the_script_copies():
    copied = re.search(r'^cp -R (.*) "\$work"', (ROOT / "tools/install.sh").read_text(), re.MULTILINE)[
        1
    ].split()
    sent = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    assert set(FOLDERS) <= set(copied)
    assert {*copied, "tools/install.sh", "tools/debian-packages.txt"} == set(sent)
