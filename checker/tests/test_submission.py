"""Finding the solution in what students hand in."""

import subprocess
import tarfile
import zipfile

from checker import submission
from checker.archives import Unreadable

from .support import AUTOMATON, LIST, TestCase, inside, solution, tarred, zipped

FILES = {name: solution()[name] for name in (LIST, AUTOMATON)}
OLD = {name: f"// old\n{text}" for name, text in FILES.items()}
RAR = b"Rar!\x1a\x07\x01\x00" + bytes(40)


def renamed(list_name, automaton_name):
    return {list_name: FILES[LIST], automaton_name: FILES[AUTOMATON]}


class Submissions(TestCase):
    def assert_found(self, handed_in, origin, *notes):
        found = submission.load(self.folder(handed_in))
        self.assertEqual({name: found.files[name].decode() for name in FILES}, FILES)
        self.assertEqual(str(found.origins[AUTOMATON]), origin)
        self.assertEqual(len(found.notes), len(notes), found.notes)
        for text, note in zip(notes, found.notes):
            self.assertIn(text, note)

    def assert_refused(self, handed_in, reason):
        with self.assertRaisesRegex(Unreadable, reason):
            submission.load(self.folder(handed_in))

    def test_an_archive_is_known_by_its_content(self):
        methods = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
        archives = [tarred(FILES, compression) for compression in ("", "gz", "bz2", "xz")]
        for archive in archives + [zipped(FILES, method=method) for method in methods]:
            for name in ("ex1.tar", "ex1"):
                self.assert_found({name: archive}, f"{name}/{AUTOMATON}")

    def test_archives_nest(self):
        handed_in = {"a.zip": zipped({"b/ex1.tar": tarred(inside("./c/", FILES))})}
        self.assert_found(handed_in, f"a.zip/b/ex1.tar/c/{AUTOMATON}")

    def test_what_macos_and_windows_add_is_seen_through(self):
        forks = inside("__MACOSX/ex1/._", OLD) | inside("ex1/._", OLD)
        self.assert_found(
            {"a.zip": zipped(forks | inside("ex1/", FILES))}, f"a.zip/ex1/{AUTOMATON}"
        )
        legacy = zipped(inside("תרגיל 1\\", FILES), "cp862")
        self.assert_found({"a.zip": legacy}, f"a.zip/תרגיל 1/{AUTOMATON}")

    def test_a_file_that_tar_has_met_twice(self):
        folder, archive = self.folder(FILES), self.folder() / "x.tar"
        subprocess.run(["tar", "cf", archive, ".", LIST, AUTOMATON], cwd=folder, check=True)
        self.assert_found({"x.tar": archive.read_bytes()}, f"x.tar/{AUTOMATON}")

    def test_hidden_files_are_graded_only_if_there_are_no_others(self):
        self.assert_found(inside(".ex1/", FILES), f".ex1/{AUTOMATON}")
        handed_in = inside(".ex1/", OLD) | inside("a/b/", FILES)
        self.assert_found(handed_in, f"a/b/{AUTOMATON}", "hidden, and not graded: .ex1/")

    def test_a_stale_copy_is_named_and_not_graded(self):
        handed_in = {"ex1.tar": tarred(OLD), **inside("ex1/", FILES)}
        self.assert_found(handed_in, f"ex1/{AUTOMATON}", "version was not graded: ex1.tar/")
        handed_in = inside("ex1 - Copy/", OLD) | inside("ex1/", FILES)
        self.assert_found(handed_in, f"ex1/{AUTOMATON}", "ex1 - Copy")
        handed_in = {"a.zip": zipped(OLD), "ex1.tar": tarred(FILES)}
        self.assert_found(handed_in, f"ex1.tar/{AUTOMATON}", "a.zip")
        self.assert_found({"ex1.tar": tarred(FILES), **FILES}, AUTOMATON)

    def test_other_archives_are_no_obstacle(self):
        sources = inside("src/", FILES)
        self.assert_found({"photos.zip": zipped({"a.png": ""}), **sources}, f"src/{AUTOMATON}")
        self.assert_found({"a.rar": RAR, **sources}, f"src/{AUTOMATON}", "a.rar is a rar archive")

    def test_other_names_are_taken_with_a_note(self):
        for names in [
            ("Slist.c", "pattern-matching.c"),
            ("dbllist.c", "pattern_matcing.c"),
            ("slist (1).c", "PatternMatching.C"),
            ("slist.c.txt", "aho.c"),
        ]:
            self.assert_found(renamed(*names), names[1], *(f"{n} is taken as" for n in names))

    def test_includes_follow_their_files(self):
        source = FILES[AUTOMATON].replace("pattern_matching.h", "..\\inc\\Pattern_Matcing.h")
        handed_in = {f"src/{LIST}": FILES[LIST], f"src/{AUTOMATON}": source}
        found = submission.load(self.folder(handed_in | {"inc/pattern_matcing.h": "// mine"}))
        self.assertEqual(found.files[AUTOMATON].decode(), FILES[AUTOMATON])
        self.assertEqual(found.files["pattern_matching.h"], b"// mine")

    def test_paths_and_links_reach_nothing(self):
        outside = self.folder({"secret.c": "secret"})
        escapes = {f"{outside}/a.c": "", f"../../../../..{outside}/b.c": "", "door/c.c": ""}
        links = [("door", str(outside)), ("util.c", f"{outside}/secret.c")]
        for archive in (tarred(FILES | escapes, links=links), zipped(FILES | escapes)):
            found = submission.load(self.folder({"ex1.tar": archive}))
            self.assertEqual(set(found.files), set(FILES))
        self.assertEqual([path.name for path in outside.iterdir()], ["secret.c"])

    def test_a_bomb_is_refused_and_spoils_nothing_beside_it(self):
        bomb = tarred({"padding": bytes(65 << 20)}, "gz")
        self.assert_refused({"ex1.tar": bomb}, "more than 64 MiB")
        self.assert_found({"ex1.tar": bomb, **FILES}, AUTOMATON, "more than 64 MiB")
        nest = zipped(FILES)
        for _ in range(5):
            nest = zipped({"a.zip": nest})
        self.assert_refused({"a.zip": nest}, "inside 4 other archives")
        self.assert_refused({"a.zip": zipped({f"{n}.c": "" for n in range(1001)})}, "1,000 sources")

    def test_a_hard_link_reaches_only_what_the_tar_holds(self):
        outside = self.folder(FILES)
        links = [(LIST, str(outside / LIST))]
        archive = tarred({AUTOMATON: FILES[AUTOMATON]}, links=links, link_type=tarfile.LNKTYPE)
        self.assertIn("a link", submission.load(self.folder({"x.tar": archive})).lacks[LIST])

    def test_what_cannot_be_read_is_named(self):
        locked = bytearray(zipped({LIST: "a", AUTOMATON: "b"}))
        for entry in (locked.find(b"PK\1\2"), locked.rfind(b"PK\1\2")):
            locked[entry + 8] |= 1
        for handed_in, reason in [
            ({}, "no C files; it is empty"),
            ({"ex1.pdf": "%PDF"}, "found only ex1.pdf"),
            ({"main.c": ""}, "no slist.c or pattern_matching.c; found only main.c"),
            ({"ex1.tar": RAR}, "ex1.tar is a rar archive"),
            ({"ex1.7z": b"7z\xbc\xaf\x27\x1c"}, "a 7z archive"),
            ({"ex1.tar": ""}, "ex1.tar is an empty file"),
            (
                {"ex1.zip": zipped(FILES)[:300]},
                "ex1.zip is a zip archive that is damaged or cut short$",
            ),
            ({"ex1.zip": bytes(locked)}, "password"),
            (inside("a/", FILES) | inside("b/", OLD), "several solutions: a/.*, b/"),
        ]:
            self.assert_refused(handed_in, reason)

    def test_one_bad_file_leaves_the_other(self):
        automaton = {AUTOMATON: FILES[AUTOMATON]}
        for handed_in, reason in [
            (automaton, "no slist.c"),
            (automaton | {LIST: FILES[LIST].encode("utf-16")}, "slist.c is UTF-16"),
            (automaton | {LIST: b"\x7fELF\2\1"}, "a compiled program"),
            (automaton | {LIST: " " * (5 << 20)}, "more than 4 MiB"),
            ({"ex1.tar": tarred(automaton, links=[(LIST, "x")])}, "a link"),
        ]:
            found = submission.load(self.folder(handed_in))
            self.assertEqual(list(found.files), [AUTOMATON])
            self.assertIn(reason, found.lacks[LIST])
