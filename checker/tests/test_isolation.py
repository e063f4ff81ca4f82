"""What a student's code can reach: only files and a listener that these tests make are tried."""

import os
import shlex
import shutil
import signal
import socket

from checker import process
from checker.sandbox import isolation, view
from checker.sandbox.namespaces import WAYS

from .support import AUTOMATON, LIST, ROOT, TestCase, check, inside, solution

CONNECTS = """
#include <arpa/inet.h>
#include <stdlib.h>
int main(int argc, char **argv) {
    struct sockaddr_in to = {AF_INET, htons(atoi(argv[1])), {htonl(INADDR_LOOPBACK)}};
    return connect(socket(AF_INET, SOCK_STREAM, 0), (struct sockaddr *)&to, sizeof to) != 0;
}
"""


class Sandboxes(TestCase):
    def prepared(self, way, files=None, private=()):
        shared = self.folder(files).resolve()
        try:
            return isolation.prepare(shared, private, [way])
        except isolation.Unavailable as reason:
            if os.environ.get("CI"):
                raise
            self.skipTest(f"no isolation: {reason}")

    def test_each_way_keeps_a_command_to_its_own_folder(self):
        for way in WAYS:
            with self.subTest(way), socket.create_server(("127.0.0.1", 0)) as listener:
                self.assert_kept_in(way, listener.getsockname()[1])

    def assert_kept_in(self, way, port):
        files = {"own/sources/a.c": CONNECTS, "own/work/": "", "other/sources/b.c": ""}
        sandbox = self.prepared(way, files)
        work, users = sandbox.shared / "own/work", self.folder({"exam": "answers"})
        os.environ["PMATCH_TEST_WORD"] = "private"
        self.addCleanup(os.environ.pop, "PMATCH_TEST_WORD", None)
        reaching_out = [
            f"./a.out {port}",
            f"cat {users}/exam",
            f"echo >{users}/new",
            "cat ../../other/sources/b.c",
            f"cat {shlex.quote(str(ROOT / 'checker/reference' / LIST))}",
            "echo >>../sources/a.c",
            'test "$PMATCH_TEST_WORD"',
            f"test -e /proc/{os.getpid()}/cmdline",
        ]

        def status(script, seconds=60):
            return process.run(["sh", "-c", script], work, seconds)

        with isolation.inside(sandbox):
            before = process.processor_seconds()
            self.assertEqual(status("cc ../sources/a.c && echo built"), 0)
            self.assertEqual((work / "stdout").read_text(), "built\n")
            self.assertGreater(process.processor_seconds(), before)
            self.assertEqual([script for script in reaching_out if status(script) == 0], [])
            self.assertEqual(status("grep -q 'CapEff:.0*$' /proc/self/status"), 0)
            self.assertEqual(status(f"ln -sf {users}/exam stdout; mkfifo report; exit 3"), 3)
            self.assertEqual([path.name for path in sorted(work.iterdir())], ["a.out", "stderr"])
            self.assertEqual(status("sleep 60", 0.05), -signal.SIGKILL)
            self.assertEqual(status("setsid sleep 60 & echo $! >left"), 0)
            self.assertEqual(status("test -e /proc/$(cat left)"), 1)
        self.assertEqual([path.name for path in users.iterdir()], ["exam"])
        # It was the sandbox that stopped them.
        self.assertEqual([script for script in reaching_out if status(script) != 0], [])

    def test_what_is_private_is_hidden_even_among_the_tools(self):
        tools = self.folder({"a.h": "", "class/a.c": "work", "class.zip": "work"}).resolve()
        os.environ["C_INCLUDE_PATH"] = str(tools)
        self.addCleanup(os.environ.pop, "C_INCLUDE_PATH")
        self.assertIn(view.shown(tools), view.of_the_system([]))
        for way in WAYS:
            with self.subTest(way):
                sandbox = self.prepared(way, {"work/": ""}, [tools / "class", tools / "class.zip"])
                work = sandbox.shared / "work"
                with isolation.inside(sandbox):
                    script = f"cd {tools}; ls a.h; cat class.zip class/a.c"
                    process.run(["sh", "-c", script], work, 60)
                self.assertEqual((work / "stdout").read_text(), "a.h\n")

    def test_it_is_the_default_for_the_compiler_and_the_program(self):
        self.prepared("unshare" if not shutil.which("bwrap") else "bwrap")
        users = self.folder({"right.c": solution()[LIST]})
        writes = f'FILE *f = fopen("{users}/new", "w"); if (f) fclose(f); pm->newstate = 1;'
        files = solution(
            (AUTOMATON, "pm->newstate = 1;", writes), (LIST, None, f"#include <{users}/right.c>\n")
        )
        download = self.folder(inside("Dana/", files))
        check("--class", download, "--out", download / "out")
        for report in (
            check(download / "Dana").stdout,
            (download / "out/reports/Dana.txt").read_text(),
        ):
            self.assertRegex(report, r"right\.c.*(No such file|not found)")
            self.assertIn("ok     matches\n", report)
        self.assertFalse((users / "new").exists())
        self.assertEqual(check("--isolation=off", download / "Dana").returncode, 0)
        self.assertTrue((users / "new").exists())

    def test_without_it_there_is_one_note_or_an_error(self):
        refuses = "#!/bin/sh\necho not permitted >&2; exit 1\n"
        tools = self.folder(dict.fromkeys(WAYS, refuses))
        for tool in tools.iterdir():
            tool.chmod(0o755)
        download, out = self.folder({"Dana/": "", "Noa/": ""}), self.folder()
        path = f"{tools}:{os.environ['PATH']}"
        run = check("--class", download, "--out", out / "a", PATH=path)
        self.assertEqual((run.returncode, run.stderr.count("there is no isolation")), (0, 1))
        run = check("--class", download, "--out", out / "b", "--isolation=required", PATH=path)
        self.assertEqual(run.returncode, 2)
        self.assertRegex(run.stderr, "no isolation: (bwrap: not permitted; unshare|it needs Linux)")
        self.assertFalse((out / "b").exists())
