"""What a call takes, and what it does when it cannot have it. Each runs in a process of its own."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc and limits memory")

PRELUDE = """
import resource
from pmatch import Matcher

def bytes_of(field):
    with open("/proc/self/status") as status:
        return 1024 * next(int(line.split()[1]) for line in status if line.startswith(field))

def expect_memory_error(call):
    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (bytes_of("VmSize") + (24 << 20), limits[1]))
    try:
        eval(call)
    except MemoryError:
        return
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)
    raise SystemExit(call + " had enough memory")
"""


def run(program):
    subprocess.run([sys.executable, "-c", PRELUDE + program], check=True, timeout=120)


@pytest.mark.parametrize(
    "call",
    [
        "plain.find_all(text)",
        "valued.find_all(text)",
        "valued.extract(text)",
        "valued.replace(text)",
        "valued.replace(text, lambda match: 'b' * 99)",
        "plain.count('é' * 15_000_000)",
        "list(plain.find_iter(text))",
        "plain.stream().feed(text)",
        "plain.find_all_many([text])",
        "plain.find_all_many(rows, threads=1)",
        "plain.find_all_many(rows, threads=2)",
        "plain.over(rows).find_all()",
        "valued.over(rows).extract()",
        "valued.over(rows).replace()",
        "Matcher(map(str, range(10**8)))",
        "Matcher(['a'] * 10, values=range(10**8))",
    ],
)
def test_a_lack_of_memory_is_a_memory_error(call):
    run(f"""
plain, valued = Matcher(["a"]), Matcher({{"a": "b" * 99}})
text, rows = "a" * 10**7, ["a" * 300] * 10**5
expect_memory_error({call!r})
assert plain.find_all("ba") == [("a", 1, 2)]
""")


def test_a_lack_of_memory_in_an_arrow_column_is_a_memory_error(optional):
    optional("pyarrow")
    run("""
import pyarrow
for dtype in [pyarrow.string(), pyarrow.string_view()]:
    search = Matcher({"a": "b" * 99}).over(pyarrow.array(["a" * 300] * 10**5, dtype))
    for verb in ["find_all", "extract", "replace"]:
        expect_memory_error(f"search.{verb}()")
""")


def test_ten_million_rows_take_the_result_and_a_bounded_rest(optional):
    optional("pyarrow")
    run("""
import pyarrow
column = pyarrow.concat_arrays([pyarrow.array(["no", "match", "", "a cat"] * 2500)] * 1000)
search = Matcher({"cat": "dog"}).over(column, threads=2)
for verb in [search.is_match, search.extract, search.replace]:
    with open("/proc/self/clear_refs", "w") as peak:
        peak.write("5")
    before = bytes_of("VmRSS")
    result = verb()
    rest = bytes_of("VmHWM") - before - result.nbytes
    assert len(result) == 10**7 and rest < 48 << 20, (verb.__name__, rest)
    del result
""")
