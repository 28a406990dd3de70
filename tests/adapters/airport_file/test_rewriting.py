import codecs

import pytest

from adapters.airport_file import read_airport
from adapters.airport_file.rewriting import rewrite_durations
from dispatcher.airport.groups import Durations
from tests.support.airports import EXAMPLES
from tests.support.bag_times import with_handling

TEXT = (EXAMPLES / "terminal.toml").read_text().replace("unload_minutes = 7", "unload_minutes  = 7  # geschätzt")
ADDED = '\n[[durations]]  # from `dispatcher learn`\nsizes = ["wide"]\nextra_unload_minutes = -2\n'


def rewritten(path):
    airport = read_airport(path)
    earlier = [entry.model_copy(update={"feeding_factor": 0.8}) for entry in airport.durations]
    durations = (*earlier, Durations(sizes=["wide"], extra_unload_minutes=-2))
    learnt = with_handling(airport, unload_minutes=11).model_copy(update={"durations": durations})
    rewrite_durations(path, path, learnt)
    assert read_airport(path).model_dump() == learnt.model_dump()
    return path.read_bytes()


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "cp1252"),
        (b"", "cp850"),
    ],
)
def test_only_the_durations_change(tmp_path, mark, encoding, line_end):
    text = "# encoding: cp850\n" * (encoding == "cp850") + TEXT + '\n[sorting]\nkept = "as it is"\n# the end\n'
    path = tmp_path / "airport.toml"
    path.write_bytes(mark + text.replace("\n", line_end).encode(encoding))
    expected = text.replace("= 7  # gesch", "= 11  # gesch") + ADDED
    assert rewritten(path) == mark + expected.replace("\n", line_end).encode(encoding)


@pytest.mark.parametrize(
    "text",
    [
        TEXT + '[[durations]]\nzones = ["N"]  # far\nfeeding_factor = 2\n[aidx]\n[[durations]]\nairlines = ["xa"]',
        'durations = [{ zones = ["N"] }]  # far\n' + TEXT,
        "durations = []  # far\n" + TEXT,
    ],
    ids=["tables", "inline", "empty"],
)
def test_groups_that_the_file_has_are_changed_in_place(tmp_path, text):
    (tmp_path / "airport.toml").write_text(text)
    assert b"# far" in rewritten(tmp_path / "airport.toml")
