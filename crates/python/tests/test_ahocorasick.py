"""The stand-in against pyahocorasick itself."""

import copy
import pickle
import random

import oracle
import pytest
from pmatch import Matcher, ahocorasick

# pyahocorasick garbles the keys that it lists if they are past U+FFFF.
ALPHABETS = ["ab", "abc ", "aéб語", "ab \t\u2003\xa0\x85\x1c"]


def outcome(call, automaton):
    try:
        return call(automaton)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        return type(error)


def in_pieces(search, pieces, *reset):
    found = list(search)
    for piece in pieces:
        search.set(piece, *reset)
        found += search
    return found


def random_call(rng, alphabet, store):
    key, text = oracle.word(rng, alphabet, 0, 4), oracle.word(rng, alphabet + "😀", 1, 40)
    # pyahocorasick denies having removed a word whose stored number is 0.
    value = rng.choice([(), (rng.randrange(1, 99),), (rng.randrange(1, 99),), ("word",)])
    start = rng.randrange(len(text))
    end, how = rng.randint(start, len(text)), rng.randrange(3)
    # pyahocorasick's `set` crashes if only some pieces have a character past U+FFFF.
    plain = text.replace("😀", "x")

    def collect(automaton):
        found = []
        automaton.find_all(text, lambda *match: found.append(match), start, end)
        return found

    calls = [
        *[lambda a: a.add_word(key, *value)] * 5,
        *[lambda a: a.make_automaton()] * 3,
        *[lambda a: list(a.iter(text))] * 2,
        lambda a: list(a.iter(text, start, end)),
        lambda a: list(a.iter(text, -1, -1)),
        collect,
        lambda a: list(a.iter(text, start, end, ignore_white_space=True)),
        lambda a: in_pieces(a.iter(plain[:start]), [plain[start:end], "", plain[end:]]),
        lambda a: in_pieces(a.iter(plain, ignore_white_space=True), [plain[end:], plain]),
        lambda a: in_pieces(a.iter(plain, start), [plain[:end], plain], True),
        lambda a: sorted(a.items(key, "b", how)) if key else None,
        lambda a: sorted(a.keys(key, "a")) if key else None,
        lambda a: {name: n for name, n in a.get_stats().items() if "size" not in name},
        lambda a: a.remove_word(key),
        lambda a: (a.exists(key), key in a, a.get(key, None), a.match(key)),
        lambda a: a.get(key),
        lambda a: a.get(key.encode()),
        lambda a: a.kind and a.longest_prefix(text),
        lambda a: (sorted(a), sorted(a.keys(key)), sorted(a.items(key))),
        lambda a: sorted(map(repr, a.values())),
        lambda a: a.clear() if len(text) == 1 else None,
    ]
    # With the other stores, pyahocorasick's `pop` takes the number for a pointer and crashes.
    return rng.choice(calls + [lambda a: a.pop(key)] * (store == ahocorasick.STORE_ANY))


@pytest.mark.parametrize("store", ["STORE_ANY", "STORE_INTS", "STORE_LENGTH"])
def test_random_calls_give_what_pyahocorasick_gives(optional, store):
    original, rng = optional("ahocorasick"), random.Random(4)
    store = getattr(original, store)
    for alphabet in ALPHABETS * 40:
        ours, theirs = ahocorasick.Automaton(store), original.Automaton(store)
        for _ in range(100):
            call = random_call(rng, alphabet, store)
            assert outcome(call, ours) == outcome(call, theirs)
            assert (ours.kind, ours.store, len(ours)) == (theirs.kind, theirs.store, len(theirs))
            if rng.random() < 0.05:
                ours = pickle.loads(pickle.dumps(ours))


def compare_sequences(original, keys, text):
    ours, theirs = (
        it.Automaton(it.STORE_LENGTH, it.KEY_SEQUENCE) for it in (ahocorasick, original)
    )
    for call in [
        lambda a: [a.add_word(key) for key in keys],
        lambda a: (a.remove_word(keys[0]), a.make_automaton()),
        lambda a: [(key in a, a.get(key, 0), a.match(key[:-1])) for key in keys],
        lambda a: (a.longest_prefix(text), a.get_stats()["nodes_count"]),
        lambda a: list(a.iter(text, 2, 8)),
        lambda a: list(a.iter(text, ignore_white_space=True)),
        lambda a: in_pieces(a.iter(text[:4]), [text[4:5], text[5:]]),
        *[lambda a, key=key: a.add_word(key) for key in ["a", [1], (-1,), (2**32,), ("a",)]],
    ]:
        assert outcome(call, ours) == outcome(call, theirs)
    assert list(ours) == sorted(set(keys) - {keys[0]})


def test_sequences_give_what_pyahocorasick_gives(optional):
    original, rng = optional("ahocorasick"), random.Random(11)
    numbers = [0, 1, 32, 0xD800, 2**16, 2**16 + 1, 2**32 - 1]
    for _ in range(200):
        keys = [tuple(rng.choices(numbers, k=rng.randint(1, 3))) for _ in range(9)]
        compare_sequences(original, keys, tuple(rng.choices(numbers, k=rng.choice([9, 300]))))


def test_a_dump_is_pyahocorasicks_but_for_the_numbers_of_nodes(optional):
    def by_prefix(automaton):
        nodes, edges, links = automaton.dump()
        names = {nodes[0][0]: b""}
        for node, letter, child in edges:
            names[child] = names[node] + letter
        return {(names[n], end) for n, end in nodes}, {(names[n], names[to]) for n, to in links}

    original, rng = optional("ahocorasick"), random.Random(12)
    for _ in range(100):
        ours, theirs = ahocorasick.Automaton(), original.Automaton()
        assert ours.dump() is theirs.dump() is None
        for word in oracle.words(rng, "abc"):
            assert ours.add_word(word, 1) == theirs.add_word(word, 1)
        assert by_prefix(ours) == by_prefix(theirs)
        assert ours.make_automaton() == theirs.make_automaton()
        assert by_prefix(ours) == by_prefix(theirs)


def test_a_copy_has_words_of_its_own():
    automaton = ahocorasick.Automaton()
    automaton.add_word("he", 1)
    copy.copy(automaton).clear()
    assert automaton.get("he") == 1


def test_every_public_name_is_there(optional):
    original = optional("ahocorasick")
    for ours, theirs in [(ahocorasick, original), (ahocorasick.Automaton, original.Automaton)]:
        for name in (name for name in dir(theirs) if not name.startswith("_")):
            assert hasattr(ours, name)
            if isinstance(getattr(theirs, name), int):
                assert getattr(ours, name) == getattr(theirs, name)


def automaton_of(words):
    automaton = ahocorasick.Automaton()
    for word in words:
        automaton.add_word(word, word)
    automaton.make_automaton()
    return automaton


def test_iter_long_agrees_with_brute_force():
    rng = random.Random(5)
    for alphabet in oracle.ALPHABETS * 100:
        words, text = oracle.words(rng, alphabet), oracle.word(rng, alphabet, 0, 400)
        start, end = rng.randint(-9, 9), rng.choice([None, -3, 40, 99])
        shift = slice(start, end).indices(len(text))[0] - 1
        found = oracle.matches(words, text[start:end], "leftmost_longest")
        expected = [(stop + shift, word) for word, _, stop in found]
        assert list(automaton_of(words).iter_long(text, start, end)) == expected


def test_changing_the_words_ends_an_iterator():
    automaton = automaton_of(["a"])
    matches = automaton.iter("aaa")
    automaton.add_word("a", "new value")
    assert next(matches) == (0, "new value")
    automaton.add_word("b", "b")
    with pytest.raises(ValueError, match="has changed"):
        next(matches)


@pytest.mark.parametrize("walk", [next, list])
@pytest.mark.parametrize(
    "start", [iter, lambda a: a.values(), lambda a: a.items(), lambda a: a.iter("no mtch")]
)
def test_every_iterator_notices_a_change(start, walk):
    automaton = automaton_of(["a"])
    iterator = start(automaton)
    automaton.remove_word("a")
    for _ in range(2):
        with pytest.raises(ValueError, match="has changed"):
            walk(iterator)


def test_iter_long_goes_on_in_the_next_piece():
    search = automaton_of(["abc", "ca", "b"]).iter_long("xa")
    assert in_pieces(search, ["bc", "ac", "a"]) == [(3, "abc"), (6, "ca")]


@pytest.mark.parametrize("keys", [[], ["he", "\udc80"], [(1, 2**32 - 1), (0xD800,)]], ids=ascii)
@pytest.mark.parametrize("store", [ahocorasick.STORE_ANY, ahocorasick.STORE_INTS])
def test_what_is_saved_loads(tmp_path, store, keys):
    is_text = any(isinstance(key, str) for key in keys)
    key_type = ahocorasick.KEY_STRING if is_text else ahocorasick.KEY_SEQUENCE
    saved = ahocorasick.Automaton(store, key_type)
    is_any = store == ahocorasick.STORE_ANY
    for number, key in enumerate(keys):
        saved.add_word(key, {number} if is_any else number)
    for _ in range(2):
        saved.save(tmp_path / "words", *[pickle.dumps] * is_any)
        loaded = ahocorasick.load(tmp_path / "words", pickle.loads)
        assert (loaded.kind, loaded.store) == (saved.kind, saved.store)
        assert list(loaded.items()) == list(saved.items())
        saved.make_automaton()
    for key in keys:
        assert list(loaded.iter(key)) == [(len(key) - 1, saved.get(key))]


def test_other_files_are_refused_by_name(optional, tmp_path):
    path, theirs = tmp_path / "words", optional("ahocorasick").Automaton()
    theirs.add_word("a", 1)
    for write, message in [
        (lambda: theirs.save(str(path), pickle.dumps), "saved by pyahocorasick"),
        (lambda: Matcher(["a"]).save(path), "pmatch.Matcher.load"),
        (lambda: path.write_text("a list of words"), "not a dictionary"),
    ]:
        write()
        with pytest.raises(ValueError, match=message):
            ahocorasick.load(path, pickle.loads)
    with pytest.raises(TypeError, match="must return bytes"):
        automaton_of(["a"]).save(path, str)
