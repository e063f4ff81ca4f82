import array
import gc
import io
import mmap
import random
import subprocess
import sys
import weakref
from types import MappingProxyType

import oracle
import pytest
from pmatch import Matcher


def check_every_call(rng, patterns, text, kind):
    matcher = Matcher(patterns, kind)
    expected = oracle.matches(patterns, text, kind)
    assert matcher.find_all(text) == expected
    assert list(matcher.find_iter(text)) == expected
    assert matcher.find_all_many([text, text[:0], text]) == [expected, [], expected]
    assert matcher.find(text) == next(iter(expected), None)
    assert matcher.is_match(text) == bool(expected)
    assert matcher.count(text) == len(expected)
    assert matcher.extract(text) == [pattern for pattern, _, _ in expected]

    stream = matcher.stream()
    for _ in range(2):
        cuts = sorted(rng.choices(range(len(text) + 1), k=rng.randrange(30)))
        chunks = [text[start:end] for start, end in zip([0, *cuts], [*cuts, len(text)])]
        fed = [match for chunk in chunks for match in stream.feed(chunk)]
        assert fed + stream.finish() == expected

    def describe(match):
        return repr(match) if isinstance(text, str) else repr(match).encode()

    leftmost = oracle.matches(patterns, text, "leftmost_longest") if kind == "all" else expected
    assert matcher.replace(text, describe) == oracle.replaced(text, leftmost, describe)
    assert matcher.replace(text, text[:1]) == oracle.replaced(text, leftmost, lambda _: text[:1])
    doubling = Matcher({pattern: pattern * 2 for pattern in patterns}, kind)
    assert doubling.replace(text) == oracle.replaced(text, leftmost, lambda match: match[0] * 2)


@pytest.mark.parametrize("kind", oracle.KINDS)
@pytest.mark.parametrize("alphabet", oracle.ALPHABETS, ids=ascii)
def test_every_call_agrees_with_brute_force(alphabet, kind):
    rng = random.Random(1)
    for most in [0, 3, 20, 70, 700] * 6:
        patterns, text = oracle.words(rng, alphabet), oracle.word(rng, alphabet, 0, most)
        check_every_call(rng, patterns, text, kind)
        *patterns, text = (string.encode("utf-8", "surrogatepass") for string in [*patterns, text])
        check_every_call(rng, patterns, text, kind)


@pytest.mark.parametrize("kind", oracle.KINDS)
def test_a_text_of_many_rounds(kind):
    rng = random.Random(2)
    text = oracle.word(rng, "aé語😀", 120_000, 120_000)
    check_every_call(rng, ["a", "é語", "a😀", text[52_000:53_000]], text, kind)


@pytest.mark.parametrize(
    ("options", "pattern", "text", "matched"),
    [
        ({"ignore_case": True}, "ⱥß", "İİ Ⱥẞ!", ["Ⱥẞ"]),
        ({"ignore_case": True}, "é", "\udc80É", ["É"]),
        ({"whole_words": True}, "кот", "котёл кот", ["кот"]),
        ({"normalize": True}, "fié", "語 ﬁe\u0301", ["ﬁe\u0301"]),
        ({"ignore_accents": True}, "cafe", "é café", ["café"]),
        ({"ignore_chars": "·-"}, "ab", "é a·-b", ["a·-b"]),
        ({"loose_spaces": True}, "a b", "é a\u2003\n b", ["a\u2003\n b"]),
        ({"whole_words": True, "joiners": "."}, "b", "a.b b.", ["b"]),
        ({"whole_words": True, "unspaced": True}, "cat", "猫cat猫 cats", ["cat"]),
        ({"engine": "compact", "instruction_set": "portable"}, "b", "éb", ["b"]),
    ],
)
def test_options_and_offsets_in_the_original(options, pattern, text, matched):
    built = Matcher([pattern], **options)
    for matcher in [built, Matcher.from_bytes(built.to_bytes())]:
        found = matcher.find_all(text)
        assert [(given, text[start:end]) for given, start, end in found] == [
            (pattern, piece) for piece in matched
        ]
        assert matcher.replace(text, "_") == oracle.replaced(text, found, lambda _: "_")
        stream = matcher.stream()
        assert [
            match for letter in text for match in stream.feed(letter)
        ] + stream.finish() == found


def test_a_str_is_read_as_python_encodes_it():
    rng = random.Random(6)
    edges = "\0a\x7f\x80\xff\u07ff\u0800\ud800\udfff\uffff\U00010000\U0010ffff"
    lengths = [*range(1, 70), 4095, 4096, 4097, 8192, 20_000]
    texts = [oracle.word(rng, edges[: rng.randint(1, 12)], size, size) for size in lengths * 4]
    texts += ["a" * 9000 + "é", "".join(map(chr, range(sys.maxunicode + 1)))]
    saved = Matcher(texts, engine="hashed").to_bytes()
    encoded = [text.encode("utf-8", "surrogatepass") for text in texts]
    assert Matcher.from_bytes(saved, bytes).patterns == encoded


def test_a_search_leaves_no_copy_in_a_str():
    text = "語" * 50
    size = sys.getsizeof(text)
    assert Matcher(["語"]).count(text) == 50
    assert sys.getsizeof(text) == size


def test_a_subclass_of_str_is_read_as_a_str():
    class Odd(str):
        def __len__(self):
            return 99_999

        def isascii(self):
            return True

    assert Matcher([Odd("b")]).find_all(Odd("éb")) == [("b", 1, 2)]


def test_lines_full_of_matches():
    rng = random.Random(7)
    patterns = [oracle.word(rng, "abcdé", 1, 3) for _ in range(200)]
    lines = [oracle.word(rng, "abcdé", 200, 300) for _ in range(150)]
    matcher, expected = Matcher(patterns), [oracle.matches(patterns, line) for line in lines]
    size = matcher.memory_usage()
    assert list(map(matcher.find_all, lines)) == matcher.find_all_many(lines) == expected
    # Such lines share their tuples, which the matcher keeps.
    assert matcher.memory_usage() > size + 500_000


def test_patterns_come_from_any_iterable_or_mapping():
    for patterns in [{"b"}, ("b",), iter(["b"]), {"b": 0}.keys()]:
        assert Matcher(patterns).extract("ab") == ["b"]
    matcher = Matcher(MappingProxyType({"a": None, "b": [1]}))
    assert (matcher.extract("ba"), matcher.patterns, len(matcher)) == ([[1], None], ["a", "b"], 2)
    assert Matcher([bytearray(b"b")]).find(b"ab") == (b"b", 1, 2)


def test_values_stand_beside_the_patterns():
    matcher = Matcher(["a", "b"], values=iter([1, None]))
    assert (matcher.extract("ba"), matcher.values) == ([None, 1], [1, None])
    matcher.values.clear()
    assert (matcher.values, Matcher(["a"]).values) == ([1, None], None)


def test_patterns_and_values_come_from_columns(optional):
    for column in [optional("pandas").Series, optional("polars").Series, optional("pyarrow").array]:
        assert Matcher(column(["a", "b"]), values=column([1, 2])).extract("ba") == [2, 1]


def test_a_value_that_is_never_used_draws_a_warning():
    with pytest.warns(UserWarning, match="'US' and 'us' are equal.*'United States' and never 'we'"):
        matcher = Matcher({"US": "United States", "us": "we"}, ignore_case=True)
    assert matcher.extract("us") == ["United States"]
    with pytest.warns(UserWarning, match="lost in this way: 2"):
        Matcher(["é", "b", "e", "b"], values=[1, 2, 3, 4], ignore_accents=True)


def test_the_lines_of_a_file_draw_a_warning():
    for patterns in [io.StringIO("a\nb"), io.BytesIO(b"a\n"), ["a\n", "b\r\n"]]:
        with pytest.warns(UserWarning, match="line feeds.*splitlines"):
            Matcher(patterns)


@pytest.mark.filterwarnings("error")
def test_sound_lists_draw_no_warning():
    Matcher({"US": 1, "us": 2})
    Matcher(["US", "us", "x", "X"], values=[[1], [1], None, float("nan")], ignore_case=True)
    for patterns in [["\n", "\r\n"], ["a\n"], ["a\n", "b"], ["a\n", "b", "c\n"], io.StringIO("a")]:
        Matcher(patterns)
    Matcher(io.StringIO("a\nb\n"), loose_spaces=True)


def test_options_take_one_and_zero():
    assert Matcher(["e"], "all", 1, 0, ignore_accents=1).count("Éé") == 2


@pytest.mark.parametrize("kind", oracle.KINDS)
def test_match_at_agrees_with_brute_force(kind):
    rng = random.Random(10)
    for alphabet in oracle.ALPHABETS * 5:
        whole = oracle.word(rng, alphabet, 0, 700)
        strings = [whole, *oracle.words(rng, alphabet), whole[50:450] or "a"]
        encoded = [string.encode("utf-8", "surrogatepass") for string in strings]
        for text, *patterns in [strings, encoded]:
            matcher = Matcher(patterns, kind)
            for at in range(len(text) + 2):
                here = [pattern for pattern in patterns if text.startswith(pattern, at)]
                here.sort(key=lambda pattern: 0 if kind == "leftmost_first" else -len(pattern))
                expected = (here[0], at, at + len(here[0])) if here else None
                assert matcher.match_at(text, at) == expected


def test_match_at_reads_as_far_as_the_options_need():
    words = Matcher(["é", "é" + " é" * 200], whole_words=True)
    assert words.match_at("éé é", 1) is None and words.match_at("éé é", 3) == ("é", 3, 4)
    assert words.match_at("é" + " é" * 200 + "é") == ("é", 0, 1)
    text = "é" * 9000 + "a" + "-" * 3000 + "b" + "é" * 9000
    assert Matcher(["ab"], ignore_chars="-").match_at(text, 9000) == ("ab", 9000, 12002)


def test_no_patterns_find_nothing_in_either_type():
    matcher = Matcher([])
    assert matcher.find_all("a") == matcher.find_all(b"a") == []
    assert (matcher.replace("é", "x"), matcher.replace(b"\xff", b"x")) == ("é", b"\xff")


def test_buffers_are_searched_in_place(tmp_path):
    matcher = Matcher([b"b"])
    for text in [bytearray(b"ab"), memoryview(b"bab")[1:], array.array("B", b"ab")]:
        assert matcher.find_all(text) == [(b"b", 1, 2)]
    growing = bytearray()
    assert matcher.find_all(growing) == []
    growing += b"the search has let go of it"
    with pytest.raises(BufferError):
        matcher.find_all(memoryview(b"abab")[::2])

    (tmp_path / "text").write_bytes(b"aab")
    with open(tmp_path / "text", "r+b") as file, mmap.mmap(file.fileno(), 0) as text:
        matches = matcher.find_iter(text)
        text[0] = ord("b")
        with pytest.raises(BufferError):
            text.close()
        assert list(matches) == [(b"b", 0, 1), (b"b", 2, 3)]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Matcher(["a", b"b"]), TypeError, "pattern 1 must be str"),
        (lambda: Matcher([b"a", "b"]), TypeError, "pattern 1 must be bytes-like"),
        (lambda: Matcher([None]), TypeError, "pattern 0 must be str or bytes-like, not NoneType"),
        (lambda: Matcher("word"), TypeError, "not one string"),
        (lambda: Matcher(["a", ""]), ValueError, "pattern 1 is empty"),
        (lambda: Matcher([b"\xff"], ignore_case=True), ValueError, "pattern 0 .*UTF-8"),
        (lambda: Matcher(["a"], "longest"), ValueError, "kind .*leftmost_longest"),
        (lambda: Matcher(["a"], engine="steam"), ValueError, "engine .*steam"),
        (lambda: Matcher(["a"], normalise=True), TypeError, "unexpected keyword.*normalise"),
        (lambda: Matcher(["a"], normalize="no"), TypeError, "normalize must be True or False"),
        (lambda: Matcher(["a"], ignore_case=2), TypeError, "True or False, not 2"),
        (lambda: Matcher(["a"], joiners=b"-"), TypeError, "joiners must be a str"),
        (lambda: Matcher(["a"], values=[1, 2]), ValueError, "2 values for 1 patterns"),
        (lambda: Matcher(["a"], values="x"), TypeError, "the values must be a collection"),
        (lambda: Matcher({"a"}, values=[1]), TypeError, "by position"),
        (lambda: Matcher({"a": 1}, values=[1]), TypeError, "not both"),
        (lambda: Matcher(["a"]).match_at("a", -1), ValueError, "0 or more"),
        (lambda: Matcher([b"a"]).match_at("é"), TypeError, "must be bytes-like"),
        (lambda: Matcher(["a"]).find_all(b"a"), TypeError, "must be str.*not bytes"),
        (lambda: Matcher([b"a"]).count("a"), TypeError, "must be bytes-like.*not str"),
        (lambda: Matcher(["a"]).find(), TypeError, "one argument"),
        (lambda: Matcher.find_all("a", "a"), TypeError, "Matcher"),
        (lambda: Matcher(["a"]).find_iter(None), TypeError, "not NoneType"),
        (lambda: Matcher(["a"]).stream().feed(b"a"), TypeError, "must be str"),
        (lambda: Matcher(["a"]).replace("a"), TypeError, "no values"),
        (lambda: Matcher(["a"]).replace("a", b"b"), TypeError, "a replacement must be str"),
        (lambda: Matcher({"a": 1}).replace("a"), TypeError, "a replacement must be str"),
        (lambda: Matcher(["a"]).replace("a", lambda _: 1 / 0), ZeroDivisionError, "zero"),
    ],
)
def test_bad_arguments_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_an_iterator_and_a_stream_outlive_their_matcher():
    matcher = Matcher(["é"])
    matches, stream = matcher.find_iter("aé" * 2), matcher.stream()
    del matcher
    gc.collect()
    assert list(matches) == stream.feed("aéaé") == [("é", 1, 2), ("é", 3, 4)]


def test_a_cycle_through_the_values_is_collected():
    value = []
    value.append(Matcher({"a": value}))
    alive = weakref.ref(value[0])
    del value
    gc.collect()
    assert alive() is None


@pytest.mark.parametrize("words", ["é ab", "a ab"])
def test_searches_leak_no_references(words):
    text, matcher = words * 9000, Matcher(["ab"])
    [pattern] = matcher.patterns
    pattern_and_text = sys.getrefcount(pattern), sys.getrefcount(text)
    for call in [matcher.find_all, matcher.find, matcher.extract, matcher.find_iter]:
        call(text)
    matcher.find_all_many([text] * 30, threads=2)
    matcher.replace(text, str)
    assert (sys.getrefcount(pattern), sys.getrefcount(text)) == pattern_and_text


def test_an_error_while_python_shuts_down_is_an_exception():
    program = """
import os, pmatch
class Late:
    def __del__(self, matcher=pmatch.Matcher(["a"]), write=os.write):
        try:
            matcher.find_all(None)
        except TypeError:
            write(1, b"caught")
late = Late()
"""
    assert subprocess.check_output([sys.executable, "-I", "-c", program]) == b"caught"
