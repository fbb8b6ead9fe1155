"""One rule decides which characters of a log may be shown."""

import pytest

from wearout.transforms.core.text import printable


@pytest.mark.parametrize("character", "\x00\t\n\r\x1b\x7f\x85\x9b\u2028\u202e\u2066\udc80\uffff", ids=ascii)
def test_controls_and_overrides_of_direction_become_spaces(character):
    assert printable(f"a{character}b") == "a b"


@pytest.mark.parametrize(
    "text", ["M\u00fchle \u6cf5", "3\u00a0h", "\u0645\u06cc\u200c\u0631\u0648\u062f"], ids=ascii
)
def test_letters_and_the_spaces_and_joiners_that_they_need_stay(text):
    assert printable(text) == text


def test_only_the_characters_asked_for_are_kept():
    assert printable("a\r\nb", keep="\n") == "a \nb"
