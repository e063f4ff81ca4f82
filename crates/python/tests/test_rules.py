"""Cover, exceptions, equal characters, hosts and near matches, through each call."""

import pickle
import random

import oracle
import pytest
from pmatch import Matcher

CASES = [
    ({"kind": "cover"}, ["éb", "bc"], "ébéb ébc", ["éb", "éb", "ébc"]),
    ({"exceptions": ["scrap"], "ignore_case": True}, ["crap"], "é SCRAP, Crap", ["Crap"]),
    ({"equate": "a@4"}, ["pass"], "é p@ss p4ss pa$s", ["p@ss", "p4ss"]),
    ({"equate": iter(["a@", "s$"])}, ["pass"], "é p@$s psss", ["p@$s"]),
    ({"loose_punctuation": True}, ["it's"], "it’s its", ["it’s"]),
    ({"hosts": True}, ["b.test"], "é www.B.test old-b.test b.test.net", ["B.test"]),
    ({"edits": 1, "whole_words": True}, ["fièvre", "rash"], "fivère cash", ["fivère"]),
    ({"mismatches": 1}, ["ACGT"], "é AGGT ACT", ["AGGT"]),
]


@pytest.mark.parametrize(("options", "patterns", "text", "matched"), CASES)
def test_each_rule_holds_in_every_call_and_is_saved(options, patterns, text, matched):
    built = Matcher(patterns, **options)
    for matcher in [built, Matcher.from_bytes(built.to_bytes()), pickle.loads(pickle.dumps(built))]:
        found = matcher.find_all(text)
        assert [text[start:end] for _, start, end in found] == matched
        assert list(matcher.find_iter(text)) == matcher.find_all_many([text])[0] == found
        assert matcher.find(text) == matcher.match_at(text, found[0][1]) == found[0]
        assert matcher.replace(text, "_") == oracle.replaced(text, found, lambda _: "_")
        stream = matcher.stream()
        assert [it for letter in text for it in stream.feed(letter)] + stream.finish() == found
        assert matcher.exceptions == options.get("exceptions", [])
        long = " " * 140_000 + f"{text} " * 99
        assert matcher.count(long) == len(matcher.find_all(long)) == 99 * len(found)
        assert matcher.find(long) == (found[0][0], *(140_000 + at for at in found[0][1:]))


def test_a_distance_is_that_of_the_match():
    matcher = Matcher(["x", "paracétamol"], ignore_case=True, edits=2)
    texts = ["PARACÉTAMOL", "paracetamol", "aprcétamol", "parasol"]
    assert [matcher.distance("paracétamol", text) for text in texts] == [0, 1, 2, None]
    assert Matcher([b"ACGT"], mismatches=1).distance(b"ACGT", bytearray(b"ACCT")) == 1
    assert [Matcher(["a"]).distance("a", text) for text in "ab"] == [0, None]


@pytest.mark.parametrize(
    "options",
    [
        {"whole_words": True, "unspaced": True},
        {"ignore_chars": "b", "normalize": True},
        {"edits": 2},
        {"mismatches": 1, "whole_words": True},
        {},
    ],
    ids=repr,
)
def test_match_at_in_a_str_is_match_at_in_its_bytes(options):
    rng = random.Random(14)
    for _ in range(4):
        text = oracle.word(rng, "aaéé語b \u0301", 900, 900)
        pieces = [text[at : at + rng.choice([9, 9, 150])] for at in range(0, 750, 25)]
        exceptions = [text[100:400]] * rng.randrange(2)
        wide = Matcher(pieces, exceptions=exceptions, **options)
        plain = Matcher.from_bytes(wide.to_bytes(), bytes)
        for at in range(0, len(text), 5):
            found = wide.match_at(text, at)
            in_bytes = found and (found[0].encode(), *(len(text[:n].encode()) for n in found[1:]))
            assert in_bytes == plain.match_at(text.encode(), len(text[:at].encode()))


@pytest.mark.filterwarnings("error")
def test_only_equal_near_patterns_draw_a_warning():
    Matcher({"abcdefgh": 1, "abcdefgx": 2}, edits=1, ignore_case=True)
    with pytest.warns(UserWarning, match="'p4ssword' and 'password'"):
        Matcher({"abcdefgh": 0, "p4ssword": 1, "password": 2}, edits=1, equate="a4")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"exceptions": "word"}, TypeError, "the exceptions must be a collection"),
        ({"exceptions": [b"a"]}, TypeError, "exception 0 must be str"),
        ({"exceptions": ["a", ""]}, ValueError, "exception 1 is empty"),
        ({"equate": 1}, TypeError, "equate must be a str or a collection"),
        ({"equate": [b"ab"]}, TypeError, "equate must be a str or a collection"),
        ({"equate": "a\nb"}, ValueError, "line feed"),
        ({"edits": 1, "mismatches": 1}, ValueError, "not both"),
        ({"edits": 256}, ValueError, "at most 3"),
        ({"edits": -1}, ValueError, "negative"),
        ({"edits": "1"}, TypeError, "edits must be an int"),
        ({"mismatches": 2}, ValueError, "pattern 0 is too short"),
    ],
)
def test_bad_options_are_named(options, error, message):
    with pytest.raises(error, match=message):
        Matcher(["word"], **options)


def test_a_distance_needs_one_of_the_patterns():
    with pytest.raises(ValueError, match="'b' is not one of the patterns"):
        Matcher(["a"]).distance("b", "a")
