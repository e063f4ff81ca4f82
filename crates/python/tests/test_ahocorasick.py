"""The stand-in against pyahocorasick itself."""

import copy
import pickle
import random

import oracle
import pytest
from pmatch import ahocorasick

# pyahocorasick garbles the keys that it lists if they are past U+FFFF.
ALPHABETS = ["ab", "abc ", "aéб語"]


def outcome(call, automaton):
    try:
        return call(automaton)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        return type(error)


def random_call(rng, alphabet, store):
    key, text = oracle.word(rng, alphabet, 0, 4), oracle.word(rng, alphabet + "😀", 1, 40)
    # pyahocorasick denies having removed a word whose stored number is 0.
    value = rng.choice([(), (rng.randrange(1, 99),), (rng.randrange(1, 99),), ("word",)])
    start = rng.randrange(len(text))
    end = rng.randint(start, len(text))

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


@pytest.mark.parametrize(
    "call",
    [
        lambda a: a.save("file", pickle.dumps),
        lambda a: a.dump(),
        lambda a: a.get_stats(),
        lambda a: a.items("a?", "?"),
        lambda a: a.iter("a", ignore_white_space=True),
        lambda a: a.iter("a").set("b"),
        lambda _: ahocorasick.load("file", pickle.loads),
        lambda _: ahocorasick.Automaton(ahocorasick.STORE_ANY, ahocorasick.KEY_SEQUENCE),
    ],
)
def test_what_is_left_out_says_so(call):
    with pytest.raises(NotImplementedError, match="stand-in for pyahocorasick has no"):
        call(automaton_of(["a"]))
