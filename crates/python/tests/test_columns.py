"""Each verb on each kind of column, against the same verb on each row."""

import datetime
import random
import subprocess
import sys
from collections import Counter

import oracle
import pytest
from pmatch import Matcher

# Arrow's strings cannot hold lone surrogates.
ALPHABETS = oracle.ALPHABETS[:-1] + ["aAb .", "aéÉ "]
VERBS = ["is_match", "count", "find_all", "extract", "replace"]


def arrow(layout, shape="whole"):
    def make(optional, rows, is_str):
        pyarrow = optional("pyarrow")
        name = layout if is_str else layout.replace("string", "binary")
        dtype, filler = getattr(pyarrow, name)(), rows[-3:]
        if shape == "sliced":
            return pyarrow.array(filler + rows + filler, dtype).slice(len(filler), len(rows))
        array = pyarrow.array(rows, dtype)
        if shape == "chunked":
            cut = len(rows) // 3
            return pyarrow.chunked_array([array[:cut], array[:0], array[cut:]], dtype)
        if shape == "whole":
            return array
        # The dictionary holds a null too, and some rows are null by their key.
        keys = {row: key for key, row in enumerate(dict.fromkeys([None, *rows]))}
        indexes = [None if row is None and at % 2 else keys[row] for at, row in enumerate(rows)]
        indexes = pyarrow.array([0, *indexes], getattr(pyarrow, shape)())
        return pyarrow.DictionaryArray.from_arrays(indexes, pyarrow.array(keys, dtype))[1:]

    return make


def polars_series(categorical=False):
    def make(optional, rows, is_str):
        polars = optional("polars")
        series = polars.Series("text", rows, polars.String if is_str else polars.Binary)
        halves = [series[: len(rows) // 2], series[len(rows) // 2 :]]
        series = polars.concat(halves, rechunk=False)
        return series.cast(polars.Categorical) if categorical and is_str else series

    return make


def pandas_series(dtype):
    def make(optional, rows, is_str):
        pandas = optional("pandas")
        index = range(2 * len(rows), 0, -2)
        if dtype != "category":
            return pandas.Series(rows, index=index, name="text", dtype=dtype if is_str else object)
        # Left to find the categories, pandas 2 confuses strings that differ only after a NUL.
        texts = list(dict.fromkeys(row for row in rows if row is not None))
        codes = [-1 if row is None else texts.index(row) for row in rows]
        return pandas.Series(pandas.Categorical.from_codes(codes, texts), index=index, name="text")

    return make


COLUMNS = {
    "list": lambda optional, rows, is_str: rows,
    **{
        f"{layout}-{shape}": arrow(layout, shape)
        for layout in ["string", "large_string", "string_view"]
        for shape in ["whole", "sliced", "chunked", "int32"]
    },
    "string-int16": arrow("string", "int16"),
    "string-uint64": arrow("string", "uint64"),
    "polars": polars_series(),
    "polars-categorical": polars_series(categorical=True),
    **{
        f"pandas-{dtype}": pandas_series(dtype)
        for dtype in ["object", "string[python]", "string[pyarrow]", "category"]
    },
}


def rows_of(column):
    if isinstance(column, list):
        return column
    if hasattr(column, "to_pylist"):
        column.validate(full=True)
        return column.to_pylist()
    if hasattr(column, "iloc"):
        return [None if gap else row for row, gap in zip(column.tolist(), column.isna())]
    return column.to_list()


def expected(matcher, verb, rows, *arguments, is_near=False):
    def one(row):
        result = getattr(matcher, verb)(row, *arguments)
        if verb == "find_all":
            result = [dict(zip(["pattern", "start", "end"], match)) for match in result]
            for it in result if is_near else []:
                it["distance"] = matcher.distance(it["pattern"], row[it["start"] : it["end"]])
        return result

    return [None if row is None else one(row) for row in rows]


def check_every_verb(matcher, column, rows, threads=None, is_near=False):
    search = matcher.over(column, threads=threads)
    for verb in VERBS:
        result = getattr(search, verb)()
        assert rows_of(result) == expected(matcher, verb, rows, is_near=is_near)
        assert isinstance(result, type(column)) or hasattr(column, "buffers")
        assert getattr(result, "name", None) == getattr(column, "name", None)
        if hasattr(column, "iloc"):
            assert result.index.equals(column.index)
    found = [match[0] for row in rows if row is not None for match in matcher.find_all(row)]
    assert search.counts() == Counter({**dict.fromkeys(matcher.patterns, 0), **Counter(found)})

    def describe(match):
        return repr(match) if isinstance(match[0], str) else repr(match).encode()

    for replacement in [matcher.patterns[0][:0], describe]:
        assert rows_of(search.replace(replacement)) == expected(
            matcher, "replace", rows, replacement
        )


@pytest.mark.filterwarnings("ignore:the patterns .* are equal")
@pytest.mark.parametrize("kind", COLUMNS)
def test_each_verb_is_the_verb_on_each_row(optional, kind):
    rng = random.Random(8)
    for trial in range(30):
        alphabet, is_str = rng.choice(ALPHABETS), trial % 3 != 0
        encode = str if is_str else str.encode
        patterns = [encode(word) for word in oracle.words(rng, alphabet)]
        rows = [
            None
            if rng.random() < 0.2 * (trial % 2)
            else encode(oracle.word(rng, alphabet, 0, most))
            for most in rng.choices([0, 3, 12, 40, 1500], [4, 8, 8, 8, 1], k=trial * 2)
        ]
        options = {name: rng.random() < 0.3 for name in ["ignore_case", "whole_words", "normalize"]}
        values = [pattern * rng.randrange(9) for pattern in patterns]
        matcher = Matcher(patterns, rng.choice(oracle.KINDS), values=values, **options)
        check_every_verb(matcher, COLUMNS[kind](optional, rows, is_str), rows)


@pytest.mark.filterwarnings("ignore:the patterns .* are equal")
@pytest.mark.parametrize("kind", ["list", "string-sliced", "polars"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"exceptions": ["aab", "éa"]},
        {"equate": "bé"},
        {"hosts": True},
        {"loose_punctuation": True},
        {"edits": 1},
        {"edits": 1, "whole_words": True},
        {"mismatches": 1},
    ],
    ids=repr,
)
def test_each_rule_holds_in_a_column(optional, kind, options):
    rng, is_near = random.Random(13), bool({"edits", "mismatches"} & set(options))
    for match_kind in [*oracle.KINDS, "cover"] * 3:
        alphabet = rng.choice(["abé", "aab.-–"])
        lengths = (3, 7) if is_near else (1, 3)
        patterns = [oracle.word(rng, alphabet, *lengths) for _ in range(4)]
        rows = [oracle.word(rng, alphabet, 0, 14) for _ in range(60)] + [None]
        matcher = Matcher(patterns, match_kind, values=list("wxyz"), **options)
        check_every_verb(matcher, COLUMNS[kind](optional, rows, True), rows, is_near=is_near)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("kind", ["list", "string-chunked", "string_view-sliced", "string-int32"])
def test_a_column_of_many_jobs(optional, kind, threads):
    rng = random.Random(9)
    short = [oracle.word(rng, "abcdefgé語", 0, 60) for _ in range(300)] + [None]
    rows = [*rng.choices(short, k=6000), "c" * 140_000 + "é語", "ab" * 200, "c" * 140_000, *short]
    matcher = Matcher({"ab": "1", "aba": "", "é語": "more than twelve bytes"})
    check_every_verb(matcher, COLUMNS[kind](optional, rows, True), rows, threads)


def test_is_match_where_rows_are_full_of_matches():
    rows = ["aaaaaaaa", "b", None, "", "ba"] * 100
    assert Matcher(["a"]).over(rows).is_match() == [True, False, None, False, True] * 100


@pytest.mark.parametrize("kind", ["list", "string-sliced", "polars", "pandas-string[pyarrow]"])
@pytest.mark.parametrize(
    "values",
    [
        None,
        [7, None],
        [0.5, 2.0],
        ["x", None],
        [b"x", b"y"],
        [[1], [2, 3]],
        [{"id": 1}, {"id": 2}],
        [datetime.date(2020, 1, 1)] * 2,
    ],
    ids=repr,
)
def test_values_of_any_type_are_extracted(optional, kind, values):
    matcher, rows = Matcher(["a", "b"], values=values), ["ab", None, "", "bba"]
    result = matcher.over(COLUMNS[kind](optional, rows, True)).extract()
    assert rows_of(result) == expected(matcher, "extract", rows)


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_a_polars_expression(optional, engine):
    polars = optional("polars")
    rows, matcher = ["é ab", None, "", "b"] * 50, Matcher({"ab": "x", "b": "y", "c": "z"})
    search, lazy = matcher.over(polars.col("text")), polars.LazyFrame({"text": rows})
    query = lazy.select(getattr(search, verb)().alias(verb) for verb in VERBS)
    frame = query.collect(engine=engine)
    assert frame.schema == query.collect_schema()
    assert frame.to_dict(as_series=False) == {v: expected(matcher, v, rows) for v in VERBS}
    totals = lazy.select(search.counts()).unnest("text").collect(engine=engine)
    assert totals.rows() == [("ab", 50), ("b", 100), ("c", 0)]
    numbers = Matcher({b"b": 1}).over(polars.col("text").cast(polars.Binary)).extract()
    assert lazy.select(numbers).collect(engine=engine)["text"].to_list()[:2] == [[1], None]


def test_results_keep_their_types(optional):
    pyarrow, pandas = optional("pyarrow"), optional("pandas")
    matcher = Matcher({"a": "b"})
    for dtype in [pyarrow.string(), pyarrow.large_string(), pyarrow.string_view()]:
        assert matcher.over(pyarrow.array(["a"], dtype)).replace() == pyarrow.array(["b"], dtype)
    for dtype in [None, object, "string[python]", pandas.ArrowDtype(pyarrow.string())]:
        column = pandas.Series(["a", None, "c"], dtype=dtype)
        assert matcher.over(column).replace().dtype == column.dtype
        assert list(column[matcher.over(column).is_match()]) == ["a"]


@pytest.mark.parametrize("dtype", [object, "string[pyarrow]"])
def test_results_go_to_parquet_and_back(optional, tmp_path, dtype):
    pandas, matcher = optional("pandas"), Matcher({"é": "e"})
    optional("pyarrow")
    rows = ["aé", None, ""]
    search = matcher.over(pandas.Series(rows, dtype=dtype))
    pandas.DataFrame({verb: getattr(search, verb)() for verb in VERBS}).to_parquet(tmp_path / "t")
    frame = pandas.read_parquet(tmp_path / "t", dtype_backend="pyarrow")
    assert list(frame["find_all"][0]) == expected(matcher, "find_all", rows)[0]


def test_the_bytes_under_a_null_are_not_searched(optional):
    pyarrow = optional("pyarrow")
    _, offsets, data = pyarrow.array(["a", "a", "b"]).buffers()
    column = pyarrow.Array.from_buffers(
        pyarrow.string(), 3, [pyarrow.py_buffer(b"\5"), offsets, data]
    )
    check_every_verb(Matcher({"a": "x", "ab": "y"}), column, ["a", None, "b"])


def test_columns_with_no_texts_or_no_patterns(optional):
    pyarrow, pandas, polars = optional("pyarrow"), optional("pandas"), optional("polars")
    nans = pandas.Series([float("nan")] * 2)
    for column in [pyarrow.nulls(2), polars.Series([None, None]), nans]:
        check_every_verb(Matcher({"a": "b"}), column, [None, None])
    check_every_verb(Matcher({"a": "b"}), pyarrow.chunked_array([], pyarrow.string()), [])
    for column in [["a"], [b"a"], pyarrow.array(["a"]), pyarrow.array([b"a"])]:
        search = Matcher({}).over(column)
        assert rows_of(search.extract()) == [[]] and rows_of(search.replace()) == rows_of(column)


def test_other_iterables_give_lists(optional):
    def reused():
        buffer = bytearray(b"a")
        yield buffer
        buffer[0] = ord("b")
        yield buffer

    assert Matcher([b"a"]).over(reused()).replace(b"x") == [b"x", b"b"]
    for column in [("a", "b"), iter("ab"), optional("numpy").array(["a", "b"])]:
        search = Matcher(["a"]).over(column)
        assert search.count() == search.count() == [1, 0]


def test_what_is_no_column_of_text_is_refused_by_its_type(optional):
    pyarrow, pandas, polars = optional("pyarrow"), optional("pandas"), optional("polars")
    for column, message in [
        (pyarrow.array([1]), "must be strings.*not int64"),
        (pyarrow.chunked_array([[["a"]]]), "not list"),
        (pyarrow.array([1]).dictionary_encode(), "not dictionary.*int64"),
        (pyarrow.array([b"a"]), "matcher is for str, not binary"),
        (polars.Series([1.5]), "not Float64"),
        (polars.Series([object()]), "not Object"),
        (pandas.Series([1]), "not int64"),
        (pandas.Series([1], dtype="category"), "not int64"),
        (pandas.Series(["a", 1]), "not int"),
        ([b"a"], "not bytes"),
        ("text", "not str"),
        (None, "not NoneType"),
        *[(table({"a": ["a"]}), "not a table") for table in [pandas.DataFrame, polars.DataFrame]],
    ]:
        with pytest.raises(TypeError, match=message):
            Matcher(["a"]).over(column).count()
    with pytest.raises(ValueError, match="threads"):
        Matcher(["a"]).over(polars.col("a"), threads=0)


@pytest.mark.parametrize("kind", ["string-whole", "polars"])
def test_results_that_cannot_be_written_are_refused(optional, kind):
    column = COLUMNS[kind](optional, ["ab"], True)
    for values, verb, error, message in [
        (["x", None], "replace", TypeError, "a replacement must be str.*not NoneType"),
        ([1, 2], "replace", TypeError, "a replacement must be str.*not int"),
        (None, "replace", TypeError, "no values"),
        ([object(), object()], "extract", TypeError, "cannot hold the values"),
        (["\udc80", ""], "extract", ValueError, "lone surrogate"),
        (["\udc80", ""], "replace", ValueError, "lone surrogate"),
    ]:
        with pytest.raises(error, match=message):
            getattr(Matcher(["a", "b"], values=values).over(column), verb)()
    with pytest.raises(ZeroDivisionError):
        Matcher(["a"]).over(column).replace(lambda _: 1 / 0)


@pytest.mark.parametrize(
    ("library", "column"), [("pandas", "Series(['ab', None])"), ("polars", "Series(['ab', None])")]
)
def test_pyarrow_is_not_needed(optional, library, column):
    optional(library)
    program = f"""
import sys
sys.modules["pyarrow"] = None
import {library}, pmatch
search = pmatch.Matcher({{"b": 7}}).over({library}.{column})
print(search.extract().to_list(), search.replace("c")[0], search.is_match().sum())
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed == "[[7], None] ac 1\n"
