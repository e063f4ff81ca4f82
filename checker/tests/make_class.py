"""Writes a Moodle download of mixed submissions: python3 -m checker.tests.make_class ZIP COUNT."""

import random
import sys
from itertools import cycle, islice
from pathlib import Path

from .faulty_solutions import FAULTY, MISUSES_MEMORY
from .right_solutions import RIGHT
from .support import AUTOMATON, LIST, inside, tarred, zipped

NAMES = ["Student {}", "סטודנטית {}", "Студент {}", "طالب {}", "Élève {}"]
ODD_NAMES = ["=1+1", "Same Name", "Same Name", 'Comma, "Quote"']
PACKINGS = [
    lambda files: files,
    lambda files: {"ex1.tar": tarred(files)},
    lambda files: {"ex1.tar": tarred(inside("ex1/", files), "gz")},
    lambda files: {"ex1.zip": zipped({"ex1.tar": tarred(files), "README": "read me"})},
    lambda files: {"ex1.zip": zipped(inside("ex1/", files) | inside("__MACOSX/ex1/._", files))},
    lambda files: {"ex1.zip": zipped(inside("תרגיל 1/", files), "cp862")},
    lambda files: {name.replace(LIST, "Slist.c"): text for name, text in files.items()},
    lambda files: files | {"ex1.tar": tarred(FAULTY["does not compile"].files)},
]


def download(count):
    rng = random.Random(1)
    plain = RIGHT["plain"]
    faulty = [fault.files for fault in (FAULTY | MISUSES_MEMORY).values()]
    handed_in = [
        {"": ""},
        {"ex1.pdf": "%PDF-1.4"},
        {"ex1.rar": b"Rar!\x1a\x07\x00"},
        {"ex1.zip": zipped(plain)[:500]},
        {"ex1.tar": tarred({"padding": bytes(100 << 20)}, "gz")},
        {"ex1.tar": tarred(inside("../../", plain))},
        {AUTOMATON: plain[AUTOMATON]},
    ][: count // 4]
    for files in islice(cycle([*RIGHT.values(), *faulty, *RIGHT.values()]), count - len(handed_in)):
        handed_in.append(rng.choice(PACKINGS)(files))
    rng.shuffle(handed_in)
    entries = {}
    for n, files in enumerate(handed_in):
        name = ODD_NAMES[n] if n < len(ODD_NAMES) else rng.choice(NAMES).format(n)
        ending = rng.choice(["/", "_/"] if "" in files else ["/", "_/", "_"])
        entries |= inside(f"{name}_{7000 + n}_assignsubmission_file{ending}", files)
    return zipped(entries)


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(download(int(sys.argv[2])))
