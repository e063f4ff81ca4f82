#!/usr/bin/env python3
"""Write the benchmark's workloads from the dictionaries and texts in Debian packages.

Each workload is a folder that holds `patterns` (one to a line, all different) and
`text`. The packages are downloaded and unpacked, not installed.
"""

import argparse
import gzip
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

PACKAGES = (
    "bowtie-examples",
    "dict-gcide",
    "manpages-ja",
    "mecab-ipadic",
    "modsecurity-crs",
    "wamerican",
    "wamerican-insane",
)
TEXT_LIMIT = 16 << 20


class Workload(NamedTuple):
    name: str
    patterns: list[bytes]
    text: bytes


def fetch(folder: Path) -> Path:
    """Unpack the packages into `folder`, once, and return their /usr/share."""
    root, stamp = folder / "root", folder / "unpacked"
    if not stamp.exists():
        folder.mkdir(parents=True, exist_ok=True)
        try:
            download = ["apt-get", "-qq", "download", *PACKAGES]
            subprocess.run(download, cwd=folder, check=True)
            for archive in folder.glob("*.deb"):
                subprocess.run(["dpkg", "--extract", archive, root], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(
                f"cannot fetch the packages: {error}\n"
                "This needs Debian's apt-get and dpkg; try `apt-get update` first."
            )
        stamp.touch()
    return root / "usr/share"


def read_lines(*paths: Path) -> list[bytes]:
    return [line for path in paths for line in path.read_bytes().splitlines() if line]


def read_gzip(*paths: Path) -> bytes:
    return b"".join(gzip.decompress(path.read_bytes()) for path in paths)[:TEXT_LIMIT]


def japanese(share: Path) -> Workload:
    """A morphological analyser's lexicon over the Japanese manual pages."""
    rows = read_lines(*sorted(share.glob("mecab/dic/ipadic/*.csv")))
    lexicon = [row.partition(b",")[0].decode("euc_jp").encode() for row in rows]
    pages = [page for page in share.glob("man/ja/**/*.gz") if not page.is_symlink()]
    return Workload("japanese", lexicon, read_gzip(*sorted(pages)))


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
    fasta = read_gzip(share / "doc/bowtie/examples/genomes/NC_008253.fna.gz")
    genome = b"".join(fasta.splitlines()[1:])
    for name, count, length in (("1", 1, 16), ("1k", 1000, 20), ("100k", 100_000, 24)):
        starts = rng.sample(range(len(genome) - length), count)
        reads = [genome[start : start + length] for start in starts]
        yield Workload(f"dna-{name}", reads, genome)


def workloads(share: Path, seed: int) -> Iterator[Workload]:
    """All draw from one generator, so their order fixes the samples of a seed."""
    rng = random.Random(seed)
    english = read_gzip(share / "dictd/gcide.dict.dz")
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="where to write the workloads")
    parser.add_argument("--seed", type=int, default=1, help="picks the samples")
    parser.add_argument("--packages", type=Path, help="where to keep the packages (OUT/.packages)")
    args = parser.parse_args()
    share = fetch(args.packages or args.out / ".packages")
    for name, patterns, text in workloads(share, args.seed):
        folder = args.out / name
        folder.mkdir(parents=True, exist_ok=True)
        listing = b"".join(pattern + b"\n" for pattern in dict.fromkeys(patterns))
        (folder / "patterns").write_bytes(listing)
        # The benchmark takes a `text` as the sign of a whole workload.
        partial = folder / "text.partial"
        partial.write_bytes(text)
        partial.replace(folder / "text")


if __name__ == "__main__":
    main()
