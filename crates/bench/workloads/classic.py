"""English words, DNA, a Japanese lexicon and two hostile texts."""

import random
from collections.abc import Iterator
from pathlib import Path

from .sources import TEXT_LIMIT, Workload, files, read_lines, read_text

PACKAGES = (
    "bowtie-examples",
    "dict-gcide",
    "manpages-ja",
    "mecab-ipadic",
    "modsecurity-crs",
    "wamerican",
    "wamerican-insane",
)


def japanese(share: Path) -> Workload:
    """A morphological analyser's lexicon over the Japanese manual pages."""
    rows = read_lines(*sorted(share.glob("mecab/dic/ipadic/*.csv")))
    lexicon = [row.partition(b",")[0].decode("euc_jp").encode() for row in rows]
    return Workload("japanese", lexicon, read_text(*files(share / "man/ja", "*.gz")))


def firewall_phrases(share: Path) -> list[bytes]:
    rows = read_lines(*sorted(share.glob("modsecurity-crs/rules/*.data")))
    return [row for row in rows if not row.startswith(b"#")]


def near_miss(keywords: list[bytes], rng: random.Random) -> Workload:
    """Long words over copies of themselves that are wrong in the middle byte."""
    patterns = rng.sample([word for word in keywords if len(word) >= 9], 500)
    spoiled = []
    for word in patterns:
        middle = len(word) // 2
        spoiled.append(word[:middle] + b"_" + word[middle + 1 :])
    text = b"".join(rng.choices(spoiled, k=TEXT_LIMIT // 36))
    return Workload("near-miss", patterns, text + patterns[0])


def periodic() -> Workload:
    """Patterns that begin and end at every byte of the text, and occur at its end."""
    patterns = [b"a" * side + b"b" + b"a" * side for side in range(8, 40)]
    return Workload("periodic", patterns, b"a" * (4 << 20) + patterns[-1])


def dna(share: Path, rng: random.Random) -> Iterator[Workload]:
    """Stretches of the genome of E. coli 536, searched in that genome."""
    fasta = read_text(share / "doc/bowtie/examples/genomes/NC_008253.fna.gz")
    genome = b"".join(fasta.splitlines()[1:])
    for name, count, length in (("1", 1, 16), ("1k", 1000, 20), ("100k", 100_000, 24)):
        starts = rng.sample(range(len(genome) - length), count)
        reads = [genome[start : start + length] for start in starts]
        yield Workload(f"dna-{name}", reads, genome)


def workloads(root: Path, rng: random.Random) -> Iterator[Workload]:
    share = root / "usr/share"
    english = read_text(share / "dictd/gcide.dict.dz")
    common = read_lines(share / "dict/american-english")
    every = read_lines(share / "dict/american-english-insane")
    keywords = [word for word in common if word.isalpha() and len(word) >= 5]

    yield near_miss(keywords, rng)
    present = next(word for word in rng.sample(keywords, 99) if word in english)
    yield Workload("words-1", [present], english)
    for name, count in (("5", 5), ("50", 50), ("500", 500), ("5k", 5000)):
        yield Workload(f"words-{name}", rng.sample(keywords, count), english)
    yield from dna(share, rng)
    yield Workload("long-words", [word for word in every if len(word) >= 15], english)
    yield Workload("firewall", firewall_phrases(share), english)
    yield Workload("dictionary", common, english)
    yield Workload("huge-dictionary", every, english)
    yield japanese(share)
    yield periodic()
