"""Write the benchmark's workloads from the dictionaries and texts in Debian packages.

Each workload is a folder that holds `patterns` (one to a line, all different) and
`text`. The packages are downloaded and unpacked, not installed.
"""

import argparse
import random
from pathlib import Path

from . import classic, field
from .sources import Workload, fetch

SETS = {
    "classic": ("classic", classic.PACKAGES, classic.workloads),
    "field": ("field", field.PACKAGES, field.workloads),
    "extra": ("extra", field.EXTRA_PACKAGES, field.extras),
}


def write(workload: Workload, out: Path) -> None:
    folder = out / workload.name
    folder.mkdir(parents=True, exist_ok=True)
    listing = b"".join(pattern + b"\n" for pattern in dict.fromkeys(workload.patterns) if pattern)
    (folder / "patterns").write_bytes(listing)
    # The benchmark takes a `text` as the sign of a whole workload.
    partial = folder / "text.partial"
    partial.write_bytes(workload.text)
    partial.replace(folder / "text")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m workloads", description=__doc__)
    parser.add_argument("out", type=Path, help="where to write the workloads")
    parser.add_argument("--set", choices=SETS, help="write this set alone")
    parser.add_argument("--seed", type=int, default=1, help="picks the samples")
    parser.add_argument("--packages", type=Path, help="where to keep the packages (OUT/.packages)")
    args = parser.parse_args()
    for name in [args.set] if args.set else SETS:
        folder, packages, workloads = SETS[name]
        root = fetch((args.packages or args.out / ".packages") / folder, packages)
        # A set's workloads draw from one generator, so their order fixes the samples of a seed.
        for workload in workloads(root, random.Random(args.seed)):
            write(workload, args.out)


if __name__ == "__main__":
    main()
