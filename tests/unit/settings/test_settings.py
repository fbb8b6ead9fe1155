import pytest

from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.site import parse_settings

SOURCE = '[[sources]]\npath = "logs/*.csv"\n'


@pytest.mark.parametrize(
    ("text", "place", "remedy"),
    [
        ('[site]\ntimzone = "UTC"\n' + SOURCE, "site.timzone", 'Did you mean "timezone"?'),
        ('[site]\ntimezone = "Europe/Berln"\n' + SOURCE, "site.timezone", "Europe/Berlin"),
        ("[plannig]\n" + SOURCE, "plannig", 'Did you mean "planning"?'),
        ('[[sources]]\npaht = "x"', "sources[1].paht", 'Did you mean "path"?'),
        (SOURCE * 2, "sources", "only for different sheets"),
        (SOURCE * 2 + 'date_order = "dym"', "sources[2].date_order", "'dmy', 'mdy' or 'ymd'"),
        (SOURCE + '[sources.columns]\nassset = "A"', "sources[1].columns.assset", 'Did you mean "asset"?'),
        (SOURCE + 'kinds = { idle = "X", planned = "x" }', "sources[1].kinds", "both planned and idle"),
        (SOURCE + 'encoding = "hex"', "sources[1].encoding", "no text encoding"),
        (SOURCE + "[sources.components]\nseal = [1.5]", "sources[1].components.seal[1]", "valid string"),
        (SOURCE + '[findings]\noff = ["dormat"]', "findings.off[1]", "'dormant'"),
        (
            SOURCE + '[[calendar.shifts]]\ndays = ["mon"]\nstart = "6"\nend = "14:00"',
            "calendar.shifts[1].start",
            "06:00",
        ),
        (SOURCE + '[schedule]\ncron = "0 6 31 2 *"', "schedule.cron", "is no cron line"),
        (SOURCE + '[delivery]\nrecipients = ["a@example.com"]', "delivery", "smtp_host and sender"),
        (SOURCE + '[delivery]\nusername = "a"\nstarttls = false', "delivery", "in the clear"),
        (SOURCE + '[delivery]\npassword = "x"', "delivery.password", "password_env"),
        ('[site]\nname = "x"', "sources", "Add the lines [[sources]]"),
        ("[site\n", "", "line 1"),
    ],
)
def test_a_bad_setting_names_its_key_and_the_remedy(text, place, remedy):
    with pytest.raises(InputError) as raised:
        parse_settings(text.encode())
    assert raised.value.place == f"wearout.toml, {place}".strip(", ")
    assert remedy in str(raised.value)


@pytest.mark.parametrize("url", ["postgresql://u:hunter2@db/x", "mssql://db/x?password=hunter2"])
def test_a_password_in_the_settings_is_refused_and_not_repeated(url):
    with pytest.raises(InputError, match="password_env") as raised:
        parse_settings(f'{SOURCE}type = "sql"\nurl = "{url}"'.encode())
    assert "hunter2" not in str(raised.value)


def test_settings_saved_by_notepad():
    assert parse_settings(SOURCE.replace("\n", "\r\n").encode("utf-8-sig")).sources[0].path == "logs/*.csv"
