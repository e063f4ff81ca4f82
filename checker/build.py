"""Compiles the driver once, and each solution into libraries that it loads."""

from __future__ import annotations

import os
import re
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

from . import process
from .c_source import AUTOMATON, HEADERS, LIST, MODULES, defines, implements, included_by
from .display import decoded, listed
from .names import on_disk

# An installation keeps these folders where the checkout has them.
_ROOT = Path(__file__).resolve().parent.parent
_DRIVERS = _ROOT / "checker" / "drivers"
COMPILE_SECONDS = 60

# A macro can expand without end, and an #include can name a device.
_LIMITED = 'ulimit -v 2097152 2>/dev/null; ulimit -f 262144; LC_ALL=C exec "$@"'
_FLAGS = [
    "-std=gnu11",
    "-gdwarf-4",  # Older Valgrinds cannot read all of version 5.
    "-fPIC",
    "-fvisibility=hidden",
    "-fstack-protector-strong",
    "-ffunction-sections",
    # Newer compilers refuse what the course's compiler only warned about.
    "-fcommon",
    "-Wno-error=implicit-function-declaration",
    "-Wno-error=implicit-int",
    "-Wno-error=incompatible-pointer-types",
    "-Wno-error=int-conversion",
]
# A leftover main is dropped, and with it what it calls.
_SHARED = [
    "-shared",
    "-Wl,-dead_strip" if sys.platform == "darwin" else "-Wl,--gc-sections,-z,defs",
]
# As GNU ld, lld and Apple's linker put it.
_UNDEFINED = re.compile(
    r'undefined reference to .(\w+)|undefined symbol: (\w+)|"_(\w+)", referenced'
)


class BuildError(Exception):
    """The compiler's or the linker's complaint."""


class Built(NamedTuple):
    """With faults there may still be a library, so that what is right in it can be seen."""

    library: Path | None
    faults: list[str]


def official_headers(doubly_linked: bool) -> dict[str, bytes]:
    folder = _ROOT / "include" / ("dbllist" if doubly_linked else "")
    return {name: (folder / name).read_bytes() for name in HEADERS}


def right_list(doubly_linked: bool) -> bytes:
    return (_ROOT / "checker/reference" / ("dbllist" if doubly_linked else "") / LIST).read_bytes()


def build_driver(folder: Path) -> None:
    """Leaves `driver` and `hooks.o` in `folder`."""
    sources = [f"{name}.c" for name in ("driver", "heap", "stop", "list", "automaton", "trie")]
    _cc(folder, "-std=gnu11", *(str(_DRIVERS / name) for name in sources), "-ldl", "-o", "driver")
    _cc(folder, "-fPIC", "-fno-builtin", "-c", str(_DRIVERS / "hooks.c"))


def _cc(folder: Path, *arguments: str) -> str:
    compiler = shlex.split(os.environ.get("CC") or "cc")
    status = process.run(
        ["sh", "-c", _LIMITED, "sh", *compiler, *arguments], folder, COMPILE_SECONDS
    )
    messages = decoded(process.read_output(folder / "stderr", 1 << 18))
    messages = messages.replace("../sources/", "").replace(f"{folder.parent}/sources/", "")
    messages = messages.replace(f"{_DRIVERS}/", "the checker's ")
    if status != 0:
        raise BuildError(messages or "the compiler ran out of time or memory")
    return messages


class Builder:
    """One set of sources, in a folder of its own."""

    def __init__(
        self, files: dict[str, bytes], doubly_linked: bool, folder: Path, driver_folder: Path
    ) -> None:
        self._files, self.doubly_linked, self.driver_folder = files, doubly_linked, driver_folder
        self._hooks = str(driver_folder / "hooks.o")
        self._work = folder / "work"
        self._objects: dict[str, str] = {}
        self._work.mkdir(parents=True)
        (folder / "sources").mkdir()
        for name, text in files.items():
            (folder / "sources" / on_disk(name)).write_bytes(text)

    def build(self, module: str) -> Built:
        if module not in self._files:
            return Built(None, [f"there is no {module}"])
        sources = [module]
        if module == AUTOMATON and LIST not in included_by(AUTOMATON, self._files):
            sources += [LIST] * (LIST in self._files)
        try:
            objects = [*map(self._compile, sources), self._bridge(module)]
            return self._link(self._work / f"{module[:-2]}.so", objects)
        except BuildError as error:
            return Built(None, str(error).splitlines())

    def files_used(self) -> set[str]:
        roots = (*MODULES, *HEADERS, *self._objects)
        return {name for root in roots for name in included_by(root, self._files)}

    def warnings(self) -> list[str]:
        try:
            sources = (f"../sources/{name}" for name in MODULES)
            return self._cc("-Wall", "-fsyntax-only", *sources).splitlines()
        except BuildError as error:
            return str(error).splitlines()

    def _cc(self, *arguments: str) -> str:
        folders = ["-iquote", "../sources", "-idirafter", "../sources"]
        return _cc(self._work, *_FLAGS, *folders, *arguments)

    def _compile(self, name: str) -> str:
        if name not in self._objects:
            number = len(self._objects)
            # Each file may have a main left in it.
            main = f"-Dmain=checker_main_{number}"
            self._cc("-w", main, "-c", f"../sources/{on_disk(name)}", "-o", f"{number}.o")
            self._objects[name] = f"{number}.o"
        return self._objects[name]

    def _bridge(self, module: str) -> str:
        options = ["-DCHECKER_AUTOMATON"] * (module == AUTOMATON)
        options += ["-DCHECKER_DOUBLY_LINKED"] * self.doubly_linked
        try:
            self._cc("-w", *options, "-c", str(_DRIVERS / "bridge.c"), "-o", "bridge.o")
        except BuildError as error:
            errors = [line.partition("error: ")[2] for line in str(error).splitlines()]
            lines = ["the headers do not fit the course's:", *dict.fromkeys(filter(None, errors))]
            raise BuildError("\n".join(lines)) from error
        return "bridge.o"

    def _link(self, library: Path, objects: list[str]) -> Built:
        """What is undefined is sought in the student's other files, or else stops only its callers."""
        libraries = [*shlex.split(os.environ.get("LDLIBS", "")), "-lm"]
        faults: list[str] = []
        while True:
            try:
                self._cc("-w", *_SHARED, *objects, self._hooks, *libraries, "-o", library.name)
                return Built(library, faults)
            except BuildError as error:
                complaint = str(error)
            undefined = sorted({"".join(names) for names in _UNDEFINED.findall(complaint)})
            twice = sorted(set(re.findall(r"multiple definition of .(\w+)", complaint)))
            if helpers := [name for name in self._helpers(undefined) if name not in objects]:
                objects += helpers
            elif undefined and "stubs.c" not in objects:
                verb = "are" if undefined[1:] else "is"
                faults.append(f"{listed(undefined)} {verb} not defined")
                (self._work / "stubs.c").write_text(_stubs(undefined), encoding="utf-8")
                objects += ["-fno-builtin", "stubs.c"]
            elif twice and "-Wl,-z,muldefs" not in objects:
                faults += [f"{name} is defined more than once" for name in twice]
                objects.append("-Wl,-z,muldefs")
            else:
                raise BuildError(complaint)

    def _helpers(self, functions: list[str]) -> list[str]:
        """Another copy of a module is no helper."""
        return [
            self._compile(name)
            for name, text in self._files.items()
            if functions and name.endswith(".c")
            if defines(text, f"(?:{'|'.join(functions)})")
            if name in MODULES or not any(implements(text, module) for module in MODULES)
        ]


def _stubs(functions: list[str]) -> str:
    body = 'void {0}(void) {{ checker_stop("needs {0}, which is not defined"); }}\n'
    return "void checker_stop(const char *);\n" + "".join(map(body.format, functions))
