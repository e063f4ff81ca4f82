"""Compiles the driver once, and each solution into libraries that it loads."""

from __future__ import annotations

import os
import re
import shlex
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from . import compiler
from .c_source import AUTOMATON, HEADERS, LIST, MODULES, defines, implements, included_by
from .compiler import DRIVERS, BuildError
from .display import listed
from .names import on_disk

_FLAGS = [
    "-gdwarf-4",  # Older Valgrinds cannot read all of version 5.
    "-fPIC",
    "-fvisibility=hidden",
    "-fstack-protector-strong",
    "-ffunction-sections",
    "-fcommon",  # As the course's compiler had it.
    *("-iquote", "../sources", "-idirafter", "../sources"),
]
# A leftover main is dropped, and with it what it calls.
_SHARED = [
    "-shared",
    "-Wl,-dead_strip" if sys.platform == "darwin" else "-Wl,--gc-sections,-z,defs",
]
# As GNU ld, lld and Apple's linker put it.
_UNDEFINED = re.compile(
    r'undefined reference to .(\w+)|undefined (?:hidden )?symbol: (\w+)|"_(\w+)", referenced'
)
_DUPLICATE = re.compile(r"(?:multiple definition of .|duplicate symbol: )(\w+)")
# With clang a sanitizer's functions are in the driver, and found when the library is loaded.
_OF_A_SANITIZER = re.compile(r"__[a-z]*san_")
_SUBSTITUTE = "checker_list.c"
_LIST_FUNCTIONS = ("init", "destroy", "pop_first", "append", "prepend", "append_list", "remove")


class Built(NamedTuple):
    """With faults there may still be a library, so that what is right in it can be seen."""

    library: Path | None
    faults: list[str]


def build_driver(folder: Path) -> None:
    """Leaves `driver` and `hooks.o` in `folder`."""
    names = ("driver", "heap", "stop", "list", "automaton", "trie")
    sources = (str(DRIVERS / f"{name}.c") for name in names)
    flags = ["-w", "-std=gnu11"]
    compiler.run(folder, *flags, *sources, "-ldl", "-o", "driver")
    compiler.run(folder, *flags, "-O2", "-fPIC", "-fno-builtin", "-c", str(DRIVERS / "hooks.c"))
    compiler.flags_for_solutions(folder)


class Builder:
    """One set of sources, in a folder of its own.

    A `substitute` is the source of a list for the automaton to use in place of the student's. It
    lies apart from the sources, so that no report quotes it.
    """

    def __init__(
        self,
        files: dict[str, bytes],
        doubly_linked: bool,
        folder: Path,
        driver_folder: Path,
        substitute: bytes = b"",
    ) -> None:
        self.files, self.doubly_linked, self.driver_folder = files, doubly_linked, driver_folder
        # What -Wall has said of each file that compiled.
        self.messages: dict[str, str] = {}
        self._flags = [*_FLAGS, *compiler.flags_for_solutions(driver_folder)]
        self._has_substitute = bool(substitute)
        self._includes_list = LIST in included_by(AUTOMATON, {LIST: b"", **files})
        self._work = folder / "work"
        self._objects: dict[str, str | BuildError] = {}
        self._work.mkdir(parents=True)
        (folder / "sources").mkdir()
        if substitute:
            (self._work / _SUBSTITUTE).write_bytes(substitute)
            if self._includes_list:
                files = {**files, LIST: f'#include "../work/{_SUBSTITUTE}"'.encode()}
        for name, text in files.items():
            (folder / "sources" / on_disk(name)).write_bytes(text)

    def complaints(self, module: str) -> list[str]:
        """Of this module and the headers alone. There are none if it compiles."""
        try:
            self._compile(module)
            self._bridge(module)
        except BuildError as error:
            return str(error).splitlines()
        return []

    def build(self, module: str) -> Built:
        if module not in self.files:
            return Built(None, [f"there is no {module}"])
        try:
            objects = [self._compile(module), self._bridge(module)]
            if module == AUTOMATON and not self._includes_list:
                if self._has_substitute:
                    objects.append(self._object(_SUBSTITUTE, _SUBSTITUTE))
                elif LIST in self.files:
                    objects.append(self._compile(LIST))
            return self._link(self._work / f"{module[:-2]}.so", objects)
        except BuildError as error:
            return Built(None, str(error).splitlines())

    def files_used(self) -> set[str]:
        roots = (*MODULES, *HEADERS, *self._objects)
        return {name for root in roots for name in included_by(root, self.files)}

    def _compile(self, name: str) -> str:
        # Each file may have a main left in it.
        options = [f"-Dmain=checker_main_{len(self._objects)}"]
        if name == LIST and self._has_substitute:
            # Only its helpers are wanted, and they may keep calling the student's functions.
            prefix = "dbllist" if self.doubly_linked else "slist"
            options += (f"-D{prefix}_{f}=own_{prefix}_{f}" for f in _LIST_FUNCTIONS)
        return self._object(name, f"../sources/{on_disk(name)}", *options)

    def _bridge(self, module: str) -> str:
        options = ["-DCHECKER_AUTOMATON"] * (module == AUTOMATON)
        options += ["-DCHECKER_DOUBLY_LINKED"] * self.doubly_linked
        try:
            return self._object(f"the bridge to {module}", str(DRIVERS / "bridge.c"), *options)
        except BuildError as error:
            errors = [line.partition("error: ")[2] for line in str(error).splitlines()]
            lines = ["the headers do not fit the course's:", *dict.fromkeys(filter(None, errors))]
            raise BuildError("\n".join(lines)) from error

    def _object(self, name: str, path: str, *options: str) -> str:
        """Compiles only the first time."""
        if name not in self._objects:
            output = f"{len(self._objects)}.o"
            try:
                self.messages[name] = self._in_any_dialect(*options, "-c", path, "-o", output)
                self._objects[name] = output
            except BuildError as error:
                self._objects[name] = error
        result = self._objects[name]
        if isinstance(result, BuildError):
            raise result
        return result

    def _in_any_dialect(self, *arguments: str) -> str:
        failures = []
        for dialect in compiler.dialects():
            try:
                return compiler.run(self._work, *dialect, *self._flags, "-Wall", *arguments)
            except BuildError as error:
                if not (errors := str(error).count("error")):
                    raise
                failures.append((errors, dialect))
        # Without the warnings, which would bury the errors, and which CC may have made errors.
        _, nearest = min(failures, key=lambda failure: failure[0])
        return compiler.run(self._work, *nearest, *self._flags, "-w", *arguments)

    def _link(self, library: Path, objects: list[str]) -> Built:
        """What is undefined is sought in the student's other files, or else stops only its callers."""
        hooks = str(self.driver_folder / "hooks.o")
        last = [hooks, *shlex.split(os.environ.get("LDLIBS", "")), "-lm", "-o", library.name]
        faults: list[str] = []
        while True:
            try:
                compiler.run(self._work, "-w", *_FLAGS, *_SHARED, *objects, *last)
                return Built(library, faults)
            except BuildError as error:
                complaint = str(error)
            unknown = sorted({"".join(names) for names in _UNDEFINED.findall(complaint)})
            undefined = [name for name in unknown if not _OF_A_SANITIZER.match(name)]
            twice = sorted(set(_DUPLICATE.findall(complaint)))
            if "--error-limit=0" in complaint and "-Wl,--error-limit=0" not in objects:
                objects.append("-Wl,--error-limit=0")
            elif helpers := [name for name in self._helpers(undefined) if name not in objects]:
                objects += helpers
            elif undefined and "stubs.c" not in objects:
                faults += self._stub(undefined)
                objects += ["-fno-builtin", "stubs.c"]
            elif twice and "-Wl,-z,muldefs" not in objects:
                faults += [f"{name} is defined more than once" for name in twice]
                objects.append("-Wl,-z,muldefs")
            elif unknown and not undefined and "-Wl,-z,undefs" not in objects:
                objects.append("-Wl,-z,undefs")
            else:
                raise BuildError(complaint)

    def _helpers(self, functions: list[str]) -> list[str]:
        """Another copy of a module is no helper."""
        objects = []
        for name, text in self.files.items():
            if not (functions and name.endswith(".c") and defines(text, "|".join(functions))):
                continue
            if name == LIST and self._has_substitute:
                with suppress(BuildError):
                    objects.append(self._compile(name))
            elif name in MODULES or not any(implements(text, module) for module in MODULES):
                objects.append(self._compile(name))
        return objects

    def _stub(self, functions: list[str]) -> list[str]:
        """Returns the faults. That a function is in a list that does not build is no new one."""
        own_list = self.files.get(LIST, b"") if self._has_substitute else b""
        missing = [name for name in functions if not defines(own_list, name)]
        lines = ["void checker_stop(const char *);\n"]
        for name in functions:
            why = "is not defined" if name in missing else f"is not defined until {LIST} builds"
            lines.append(f'void {name}(void) {{ checker_stop("needs {name}, which {why}"); }}\n')
        (self._work / "stubs.c").write_text("".join(lines), encoding="utf-8")
        verb = "are" if missing[1:] else "is"
        return [f"{listed(missing)} {verb} not defined"] if missing else []
