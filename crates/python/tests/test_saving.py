import copy
import enum
import pickle
import struct
import zlib
from fractions import Fraction

import oracle
import pytest
from pmatch import Matcher, ahocorasick

FIXTURES = oracle.REPOSITORY / "crates/core/tests/saved/fixtures"
PLAIN = [None, True, -(2**70), 0.1, float("inf"), "\ud83d\ude00", b"\xff", (1, [(), {"tuple": 2}])]


def with_section(tag, body):
    """A file with the one pattern `a`, and this section."""
    sections = [(b"OPTS", bytes(4)), (b"PATS", struct.pack("<II", 1, 1) + b"a"), (tag, body)]
    rest = b"".join(tag + struct.pack("<Q", len(body)) + body for tag, body in sections)
    rest = struct.pack("<IQ", 1, 24 + len(rest)) + rest
    return b"\x89PMD\r\n\x1a\n" + struct.pack("<I", zlib.crc32(rest)) + rest


@pytest.mark.parametrize(
    ("patterns", "text"),
    [
        (["é", "\udc80"], "aé\udc80"),
        ([b"a"], b"ba"),
        ({"a": "\udc80", "b": ""}, "ab"),
        ({b"a": b"\xff"}, b"a"),
        ({b"a": "text"}, b"a"),
        (dict(zip("abcdefgh", PLAIN)), "abcdefgh"),
        ({}, b"a"),
        ([], "a"),
    ],
)
def test_every_way_of_saving_keeps_types_and_values(tmp_path, patterns, text):
    matcher = Matcher(patterns)
    matcher.save(tmp_path / "words.pmd")
    for again in [
        Matcher.load(str(tmp_path / "words.pmd")),
        Matcher.from_bytes(bytearray(matcher.to_bytes())),
        pickle.loads(pickle.dumps(matcher)),
        copy.deepcopy(matcher),
    ]:
        assert again.find_all(text) == matcher.find_all(text)
        assert ascii(again.extract(text)) == ascii(matcher.extract(text))
        assert again.extract(text) == matcher.extract(text)


@pytest.mark.parametrize("value", [Fraction(1, 3), enum.IntEnum("Code", "A").A, {1: 2}, [{3}]])
def test_other_values_are_refused_and_the_old_file_stays(tmp_path, value):
    (tmp_path / "words.pmd").write_text("old")
    with pytest.raises(TypeError, match="cannot save .*pickle"):
        Matcher({"a": value}).save(tmp_path / "words.pmd")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_lexicon_is_saved_with_its_table():
    matcher = Matcher([f"{number:x}" for number in range(100_000)], "leftmost_longest")
    assert b"tabl" in matcher.to_bytes()
    assert pickle.loads(pickle.dumps(matcher)).extract("1869f 186a0") == ["1869f", "186a", "0"]


def test_pickle_takes_any_values():
    values = [Fraction(1, 3)]
    values.append(Matcher({"a": values}))
    [[third, inner]] = pickle.loads(pickle.dumps(values[1])).extract("a")
    assert (third, inner.patterns) == (Fraction(1, 3), ["a"])


def test_a_value_that_holds_itself_is_refused():
    value = []
    value.append(value)
    with pytest.raises(ValueError, match="nested"):
        Matcher({"a": value}).to_bytes()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (pickle.dumps(Matcher(["a"])), "not a dictionary"),
        (Matcher(["a"]).to_bytes()[:-1], "cut short"),
        (Matcher(["a"]).to_bytes()[:-1] + b"?", "checksum"),
        (with_section(b"RULE", b""), "later release"),
        (with_section(b"pyth", b"s[1,2]"), "one value for each"),
        (with_section(b"pyth", b"s" + pickle.dumps([1])), "values cannot be read"),
        (with_section(b"pyth", b"s" + b"[" * 100_000), "values cannot be read"),
        (with_section(b"pyth", b's[{"call":"exit"}]'), "unknown kind"),
        (with_section(b"pyth", b's[{"dict":[[1,2]]}]'), "unknown kind"),
        (with_section(b"pyth", b's[{"tuple":1}]'), "values cannot be read"),
        (with_section(b"pyth", b"s1"), "no list"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, data, cause):
    (tmp_path / "words.pmd").write_bytes(data)
    with pytest.raises(ValueError, match=cause):
        Matcher.load(tmp_path / "words.pmd")


def test_errors_of_files_name_them(tmp_path):
    for call in [Matcher.load, Matcher(["a"]).save]:
        with pytest.raises(FileNotFoundError) as raised:
            call(tmp_path / "no" / "file")
        assert raised.value.filename == str(tmp_path / "no" / "file")


def test_a_file_from_elsewhere_is_for_str_if_it_can_be():
    assert Matcher.load(FIXTURES / "1-plain.pmd").find("she") == ("she", 0, 3)
    assert Matcher.load(FIXTURES / "1-plain.pmd", bytes).find(b"she") == (b"she", 0, 3)
    assert Matcher.load(FIXTURES / "1-binary.pmd").replace(b"a\0\xff") == b"a?"
    with pytest.raises(ValueError, match="not UTF-8"):
        Matcher.load(FIXTURES / "1-binary.pmd", str)


def test_labels_are_values_and_replacements_replace():
    loaded = Matcher.load(FIXTURES / "1-loose.pmd")
    for matcher in [loaded, Matcher.from_bytes(loaded.to_bytes()), copy.copy(loaded)]:
        assert matcher.extract("a CAFE") == ["place"]
        assert matcher.replace("a CAFE") == "a bar"


def test_the_typed_spellings_are_saved_again():
    section = b"spel" + struct.pack("<QII", 12, 1, 4) + rb"\x61"
    loaded = Matcher.from_bytes(with_section(b"spel", section[12:]))
    assert section in loaded.to_bytes() and section in copy.copy(loaded).to_bytes()


def test_what_the_first_release_stored_keeps_opening():
    assert Matcher.load(FIXTURES / "1-python.pmd").extract("ABCDEFGH") == PLAIN
    matcher, automaton = pickle.loads((FIXTURES / "1-python.pickle").read_bytes())
    assert matcher.extract(b"a") == [Fraction(1, 3)]
    assert isinstance(automaton, ahocorasick.Automaton)
    assert list(automaton.iter("she")) == [(2, 2)]
