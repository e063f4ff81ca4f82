"""The lists that people bring, at their real sizes. The logs are generated; the rest is real."""

import random
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from .sources import TEXT_LIMIT, Workload, contents, files, read_lines, read_text

PACKAGES = (
    "dict-gcide",
    "fortunes-ru",
    "fortunes-zh",
    "hunspell-ru",
    "libc6",
    "libpython3.11",
    "libssl3",
    "linux-libc-dev",
    "manpages-ru",
    "manpages-zh",
    "miscfiles",
    "publicsuffix",
    "python3-jieba",
    "wamerican",
    "wordnet-base",
)
EXTRA_PACKAGES = (
    "fortunes-de",
    "fortunes-ru",
    "hunspell-ru",
    "manpages-de",
    "manpages-ru",
    "manpages-uk",
    "wngerman",
    "wukrainian",
)
# The share of a log's lines that hold an entry of a given list.
LISTED_SHARE = 0.01


def first_column(path: Path, separator: bytes) -> list[bytes]:
    return [row.partition(separator)[0] for row in read_lines(path)]


def valid_utf8(text: bytes) -> bytes:
    return text.decode(errors="ignore").encode()


def listed_or_new(entries: list[bytes], make: Callable[[], bytes], rng: random.Random) -> bytes:
    return rng.choice(entries) if rng.random() < LISTED_SHARE else make()


def russian(share: Path) -> tuple[list[bytes], bytes]:
    """Stems of four letters or more, and prose."""
    stems = first_column(share / "hunspell/ru_RU.dic", b"/")[1:]
    fortunes = [path for path in files(share / "games/fortunes/ru", "*") if path.suffix != ".dat"]
    text = read_text(*files(share / "man/ru", "*.gz"), *fortunes)
    return [stem for stem in stems if len(stem) >= 8], valid_utf8(text)


def word_forms(share: Path, rng: random.Random) -> Iterator[Workload]:
    """Lists of inflected forms, whose entries share their stems and their endings."""
    forms = rng.sample(read_lines(share / "dict/ukrainian"), 50_000)
    yield Workload("ukrainian-50k", forms, valid_utf8(read_text(*files(share / "man/uk", "*.gz"))))
    fortunes = [path for path in files(share / "games/fortunes/de", "*") if path.suffix != ".dat"]
    prose = valid_utf8(read_text(*fortunes, *files(share / "man/de", "*.gz")))
    yield Workload("german", read_lines(share / "dict/ngerman"), prose)


def proxy_log(share: Path, words: list[bytes], rng: random.Random) -> Iterator[Workload]:
    """Four block lists over one log."""
    rules = read_lines(share / "publicsuffix/public_suffix_list.dat")
    suffixes = [b"com"] * 1500 + [rule for rule in rules if rule.isalpha()]
    kinds: dict[str, tuple[int, Callable[[], bytes]]] = {
        "addresses": (100_000, lambda: b"%d.%d.%d.%d" % tuple(rng.randbytes(4))),
        "ids": (1_000_000, lambda: b"%d" % rng.randrange(10**8, 10**9)),
        "domains": (500_000, lambda: b"".join(rng.sample(words, 2)) + b"." + rng.choice(suffixes)),
        "hashes": (200_000, lambda: rng.randbytes(32).hex().encode()),
    }
    lists = {name: [make() for _ in range(size)] for name, (size, make) in kinds.items()}
    lines = []
    for second in range(1_790_000_000, 1_790_000_000 + TEXT_LIMIT // 165):
        address, user, domain, digest = (
            listed_or_new(lists[name], make, rng) for name, (_, make) in kinds.items()
        )
        fields = (second, address, user, domain, rng.choice(words), digest)
        lines.append(b"%d src=%s user=%s GET https://%s/%s 200 sha256=%s\n" % fields)
    log = b"".join(lines)
    return (Workload(name, entries, log) for name, entries in lists.items())


def signatures(root: Path, rng: random.Random) -> Workload:
    """Stretches of shared libraries that are varied enough to tell one from another."""
    binaries = b"".join(read_text(*files(root / lib, "lib*.so*")) for lib in ("usr/lib", "lib"))
    starts = rng.sample(range(len(binaries) - 32), 40_000)
    stretches = (binaries[start : start + rng.randint(8, 32)] for start in starts)
    varied = [stretch for stretch in stretches if b"\n" not in stretch and len(set(stretch)) >= 7]
    return Workload("signatures", varied[:10_000], binaries)


def workloads(root: Path, rng: random.Random) -> Iterator[Workload]:
    share = root / "usr/share"
    yield signatures(root, rng)

    lexicon = first_column(root / "usr/lib/python3/dist-packages/jieba/dict.txt", b" ")
    pages = files(share / "man/zh_CN", "*.gz")
    chinese = valid_utf8(read_text(*pages, share / "games/fortunes/chinese"))
    yield Workload("chinese", lexicon, chinese)
    compounds = [word for word in lexicon if len(word) >= 6]
    yield Workload("chinese-10k", rng.sample(compounds, 10_000), chinese)
    stems, prose = russian(share)
    yield Workload("russian-5k", rng.sample(stems, 5000), prose)

    english = read_text(share / "dictd/gcide.dict.dz")
    common = read_lines(share / "dict/american-english")
    keywords = [word.lower() for word in common if word.isalpha() and len(word) >= 5]
    yield Workload("stop-words", contents(share / "dict/connectives.gz").split(), english)
    short = [b"qz", b"TV", b"#", b"FBI"]
    yield Workload("short-and-long", rng.sample(keywords, 2000) + short, english)
    nouns = first_column(share / "wordnet/index.noun", b" ")
    yield Workload("phrases", [noun.replace(b"_", b" ") for noun in nouns if b"_" in noun], english)

    code = read_text(*files(root / "usr/include", "*.h"))
    names = sorted(set(re.findall(rb"[A-Za-z_]\w{7,}", code)))
    yield Workload("identifiers", rng.sample(names, 2000), code)
    yield from proxy_log(share, keywords, rng)


def extras(root: Path, rng: random.Random) -> Iterator[Workload]:
    """Shapes of list that are hard for a filter, and count in neither set's mean."""
    stems, prose = russian(root / "usr/share")
    yield Workload("russian-50k", rng.sample(stems, 50_000), prose)

    def url() -> bytes:
        build = rng.randbytes(5).hex().encode()
        return b"https://downloads.example.org/builds/%s/linux-x86_64/manifest.json" % build

    urls = [url() for _ in range(20_000)]
    seconds = range(1_790_000_000, 1_790_040_000)
    lines = (b"%d GET %s 200\n" % (second, listed_or_new(urls, url, rng)) for second in seconds)
    yield Workload("urls", urls, b"".join(lines))

    def token() -> bytes:
        return rng.randbytes(8).hex().encode()

    tokens = [token() for _ in range(1_000_000)]
    short = [b"500", b"../", b"PUT", b"%00", b"'"]
    requests = (
        b"%d %s /api/orders/%d?token=%s %d\n"
        % (
            second,
            b"PUT" if rng.random() < LISTED_SHARE else b"GET",
            rng.randrange(10**6),
            listed_or_new(tokens, token, rng),
            500 if rng.random() < LISTED_SHARE else 200,
        )
        for second in range(1_790_000_000, 1_790_200_000)
    )
    yield Workload("short-in-million", tokens + short, b"".join(requests))
    yield from word_forms(root / "usr/share", rng)
