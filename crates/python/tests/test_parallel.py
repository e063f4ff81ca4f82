"""Batches, threads, signals and other processes."""

import gc
import itertools
import mmap
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager

import oracle
import pytest
from pmatch import Matcher


@pytest.fixture(scope="module")
def lines():
    rng = random.Random(3)
    return [oracle.word(rng, rng.choice(oracle.ALPHABETS), 0, 30) for _ in range(3000)] * 15


@pytest.mark.parametrize("threads", [None, 1, 2, 5])
@pytest.mark.parametrize("options", [{}, {"kind": "leftmost_longest", "ignore_case": True}])
def test_a_batch_is_find_all_of_each(lines, threads, options):
    matcher = Matcher(["ab", "aba", "б", "é語", "😀a"], **options)
    longer = [letters * size for letters in ["ab", "😀a"] for size in [511, 512, 513, 9000]]
    texts = [*lines, "".join(lines), *longer, *lines[:50]]
    assert matcher.find_all_many(iter(texts), threads=threads) == list(map(matcher.find_all, texts))


def test_gaps_have_no_matches():
    texts = [None, b"a", float("nan"), bytearray(b"ba")]
    assert Matcher([b"a"]).find_all_many(texts) == [[], [(b"a", 0, 1)], [], [(b"a", 1, 2)]]
    assert Matcher(["a"]).find_all_many([]) == []


@pytest.mark.parametrize("dtype", [None, object, "string", "category"])
def test_pandas_columns(optional, dtype):
    pandas = optional("pandas")
    column = pandas.Series(["éa", None, pandas.NA, "b"], index=[9, 8, 7, 6], dtype=dtype)
    matcher = Matcher(pandas.Series(["a"], dtype=dtype))
    assert matcher.find_all_many(column) == [[("a", 1, 2)], [], [], []]
    with pytest.raises(TypeError, match="one column"):
        matcher.find_all_many(column.to_frame("a"))


def test_bad_batches_are_refused(lines):
    matcher = Matcher(["a"])
    for texts in ["one text", [1.5], [*lines, b"a"]]:
        with pytest.raises(TypeError):
            matcher.find_all_many(texts, threads=2)
    with pytest.raises(ValueError):
        matcher.find_all_many(["a"], threads=0)


needs_a_terabyte = pytest.mark.skipif(sys.maxsize < 2**32, reason="it maps a terabyte")


def terabyte():
    """Zeros that take no memory, and many minutes to search."""
    return mmap.mmap(-1, 2**40, mmap.MAP_PRIVATE, mmap.PROT_READ)


@contextmanager
def interrupted():
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            yield
    finally:
        signal.signal(signal.SIGALRM, before)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_signal_stops_a_batch(threads):
    # Nothing here is Python code, so only the batch itself can run the handler.
    texts = itertools.repeat("x" * 100_000, 1_000_000)
    with interrupted():
        Matcher(["needle"]).find_all_many(texts, threads=threads)
    assert next(texts, None) is not None


@needs_a_terabyte
@pytest.mark.parametrize("threads", [1, 2])
def test_a_signal_stops_a_batch_inside_a_text(threads):
    with terabyte() as zeros, interrupted():
        Matcher([b"needle"]).find_all_many([zeros] * 2, threads=threads)


@needs_a_terabyte
@pytest.mark.parametrize(
    "call",
    [
        *[Matcher.find_all, Matcher.find, Matcher.is_match, Matcher.count, Matcher.extract],
        lambda matcher, text: next(matcher.find_iter(text)),
        lambda matcher, text: matcher.stream().feed(text),
        lambda matcher, text: matcher.over([text] * 2).count(),
    ],
)
def test_a_signal_stops_the_search_of_one_text(call):
    with terabyte() as zeros, interrupted():
        call(Matcher([b"needle"]), zeros)


@needs_a_terabyte
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("rows", "row_bytes"), [(2, 2**39), (2**20, 2**16)])
def test_a_signal_stops_an_arrow_column(optional, rows, row_bytes, threads):
    pyarrow, numpy = optional("pyarrow"), optional("numpy")
    offsets = numpy.arange(rows + 1) * row_bytes
    buffers = [None, pyarrow.py_buffer(offsets), pyarrow.py_buffer(terabyte())]
    chunk = pyarrow.Array.from_buffers(pyarrow.large_binary(), rows, buffers)
    with interrupted():
        Matcher([b"needle"]).over(pyarrow.chunked_array([chunk] * 20), threads=threads).is_match()


@needs_a_terabyte
def test_a_stream_that_was_interrupted_says_so():
    stream = Matcher([b"ab"]).stream()
    with interrupted():
        stream.feed(terabyte())
    for call in [lambda: stream.feed(b"ab"), stream.finish]:
        with pytest.raises(ValueError, match="cut short"):
            call()
    assert stream.feed(b"ab") == [(b"ab", 0, 2)]


def test_the_collector_sees_the_lists_of_a_batch(lines):
    results = Matcher(["ab"]).find_all_many(lines)
    assert all(map(gc.is_tracked, [results, *results]))
    assert len(set(map(id, results))) == len(lines)


@pytest.mark.parametrize(
    "call",
    [
        Matcher.find_all,
        Matcher.find,
        Matcher.is_match,
        Matcher.count,
        Matcher.extract,
        lambda matcher, text: matcher.replace(text, ""),
        lambda matcher, text: list(matcher.find_iter(text)),
        lambda matcher, text: matcher.stream().feed(text),
        lambda matcher, text: matcher.find_all_many([text], threads=1),
        lambda matcher, text: matcher.find_all_many([text], threads=2),
        lambda matcher, text: matcher.over([text], threads=1).count(),
        lambda _, text: Matcher([text[:50_000]]),
    ],
)
def test_long_calls_release_the_gil(call):
    matcher, text = Matcher(["needle"], "leftmost_longest"), "x" * 4_000_000
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    interval = sys.getswitchinterval()
    # Now the other thread runs only if this one gives up the GIL of its own accord.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(2000):
            if not ran:
                call(matcher, text)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


def count_in_batch(matcher, texts):
    return sum(map(len, matcher.find_all_many(texts, threads=2)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_batches_work_after_a_fork(lines):
    matcher = Matcher(["ab"])
    expected = count_in_batch(matcher, lines)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_in_batch, (matcher, lines)).get(timeout=60) == expected


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_a_child_can_normalise_while_its_parent_first_does():
    # Each forked parent is new to normalising, and forks children while its thread begins to.
    program = """
import os, signal, threading, pmatch
text = "".join(map(chr, range(0xA0, 0x3400))) * 2
def search():
    pmatch.Matcher(["é"] * 9000, ignore_accents=True, ignore_case=True).count(text)
def forked(work):
    if (pid := os.fork()) == 0:
        signal.alarm(60)
        os._exit(bool(work()))
    return pid
def parent():
    threading.Thread(target=search).start()
    return any([os.waitpid(pid, 0)[1] for pid in [forked(search) for _ in range(4)]])
assert not any(os.waitpid(forked(parent), 0)[1] for _ in range(12))
"""
    subprocess.run([sys.executable, "-W", "ignore", "-c", program], check=True)


@pytest.mark.parametrize("size", [64, 4096, 1 << 20])
@pytest.mark.parametrize("show", [lambda it: it, lambda it: memoryview(it).toreadonly()])
def test_a_generator_may_fill_one_buffer_again(size, show):
    def blocks():
        buffer = bytearray(size)
        for start in [b"ab", b"xx", b"xx"]:
            buffer[:2] = start
            yield show(buffer)

    assert Matcher([b"ab"]).find_all_many(blocks()) == [[(b"ab", 0, 2)], [], []]


def test_arrow_columns_hold_strings(optional):
    array = optional("pyarrow").array
    assert Matcher(array(["é"])).find_all_many(array(["café", None])) == [[("é", 3, 4)], []]


def test_a_buffer_of_objects_strings_or_one_number_is_no_text(optional):
    numpy = optional("numpy")
    for wrong in [numpy.array([b"ab"], dtype=object), numpy.array(["ab"]), numpy.int64(3)]:
        with pytest.raises(TypeError, match="must be bytes-like"):
            Matcher([b"ab"]).find_all(wrong)
