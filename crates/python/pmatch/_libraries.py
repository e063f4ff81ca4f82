"""Carries the columns of each library to the native search, and its results back.

No library is imported for its own sake: whoever has one of its columns has imported it already.
"""

from __future__ import annotations

import importlib
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple, Protocol
from weakref import WeakKeyDictionary


class Searcher(Protocol):
    """What columns use of `Matcher`."""

    @property
    def patterns(self) -> list[Any]: ...
    @property
    def values(self) -> list[Any] | None: ...
    @property
    def _text_type(self) -> type | None: ...
    def _over_items(self, texts: Any, verb: str, replacement: Any, threads: int | None) -> Any: ...
    def _over_arrow(self, column: Any, verb: str, replacement: Any, threads: int | None) -> Any: ...


class Job(NamedTuple):
    matcher: Searcher
    verb: str
    replacement: object
    threads: int | None

    def over_items(self, texts: Any) -> Any:
        return self.matcher._over_items(texts, self.verb, self.replacement, self.threads)

    def over_arrow(self, column: Any) -> Any:
        return self.matcher._over_arrow(column, self.verb, self.replacement, self.threads)


# A matcher's values as an array of each library. Engines call with one small batch after another.
_converted: WeakKeyDictionary[Searcher, dict[str, Any]] = WeakKeyDictionary()


def _values_for(matcher: Searcher, library: str, convert: Callable[[Any], Any]) -> Any:
    arrays = _converted.setdefault(matcher, {})
    if library not in arrays:
        try:
            arrays[library] = convert(matcher.values)
        except MemoryError:
            raise
        except Exception as error:
            raise TypeError(f"{library} cannot hold the values in one column: {error}") from error
    return arrays[library]


class Adapter:
    """A column of one library."""

    def __init__(self, column: Any) -> None:
        self.column = column

    def search(self, job: Job) -> Any:
        """The native result."""
        return job.over_arrow(self.column)

    def run(self, job: Job) -> Any:
        """The result as a column of the same kind."""
        return self.search(job)

    def counts(self, job: Job) -> Any:
        totals: Counter[Any] = Counter()
        for pattern, total in zip(job.matcher.patterns, self.search(job)):
            totals[pattern] += total
        return totals


class _Items(Adapter):
    def search(self, job: Job) -> Any:
        return job.over_items(self.column)


class _PyArrow(Adapter):
    """Also for the columns of other libraries of Arrow, whose results are pyarrow's."""

    def run(self, job: Job) -> Any:
        pyarrow = importlib.import_module("pyarrow")
        chunks = list(map(pyarrow.array, self.search(job)))
        if job.verb == "extract" and chunks[0].type.value_type == pyarrow.uint32():
            values = _values_for(job.matcher, "pyarrow", pyarrow.array)
            chunks = [
                pyarrow.LargeListArray.from_arrays(
                    lists.offsets, values.take(lists.values), mask=lists.is_null()
                )
                for lists in chunks
            ]
        is_chunked = hasattr(self.column, "__arrow_c_stream__")
        return pyarrow.chunked_array(chunks) if is_chunked else chunks[0]


class _PolarsSeries(Adapter):
    def search(self, job: Job) -> Any:
        polars, column = sys.modules["polars"], self.column
        # polars exports neither of these types as Arrow defines them.
        if column.dtype == polars.Object:
            raise TypeError("the column must be strings or binary, not Object")
        if column.dtype == polars.Null:
            column = column.cast(_polars_text_dtype(job))
        return job.over_arrow(column)

    def run(self, job: Job) -> Any:
        polars = sys.modules["polars"]
        result = polars.concat(map(polars.Series, self.search(job)), rechunk=False)
        if job.verb == "extract" and result.dtype.inner == polars.UInt32:
            values = _values_for(job.matcher, "polars", partial(_polars_values, polars))
            result = result.list.eval(polars.lit(values).gather(polars.element()))
        return result.alias(self.column.name)


def _polars_text_dtype(job: Job) -> Any:
    polars, text_type = sys.modules["polars"], job.matcher._text_type or type(job.replacement)
    return polars.Binary if text_type is bytes else polars.String


def _polars_values(polars: Any, values: list[Any]) -> Any:
    series = polars.Series(values)
    if series.dtype == polars.Object:
        raise TypeError("it has no type for them")
    return series


class _PolarsExpression(Adapter):
    def run(self, job: Job) -> Any:
        return self._map(job, lambda rows: _PolarsSeries(rows).run(job), is_elementwise=True)

    def counts(self, job: Job) -> Any:
        def count(rows: Any) -> Any:
            totals, polars = _PolarsSeries(rows).counts(job), sys.modules["polars"]
            schema = {"pattern": _polars_text_dtype(job), "count": polars.Int64}
            table = polars.DataFrame([list(totals), list(totals.values())], schema, orient="col")
            return table.to_struct(rows.name)

        return self._map(job, count, is_elementwise=False)

    def _map(self, job: Job, function: Callable[[Any], Any], is_elementwise: bool) -> Any:
        # A column with no rows tells the type of the result, and shows a wrong argument at once.
        dtype = function(sys.modules["polars"].Series(dtype=_polars_text_dtype(job))).dtype
        return self.column.map_batches(function, dtype, is_elementwise=is_elementwise)


class _Pandas(Adapter):
    def _series(self, data: Any, dtype: Any = None) -> Any:
        series, index, name = sys.modules["pandas"].Series, self.column.index, self.column.name
        return series(data, index=index, name=name, dtype=dtype, copy=False)

    def _has_string_dtype(self) -> bool:
        return isinstance(self.column.dtype, sys.modules["pandas"].StringDtype)


class _PandasArrow(_Pandas):
    def _arrow(self) -> Adapter:
        pyarrow = importlib.import_module("pyarrow")
        array = pyarrow.array(self.column)
        return _PyArrow(
            pyarrow.chunked_array([array]) if isinstance(array, pyarrow.Array) else array
        )

    def search(self, job: Job) -> Any:
        return self._arrow().search(job)

    def run(self, job: Job) -> Any:
        result = self._arrow().run(job)
        if job.verb == "replace" and self._has_string_dtype():
            return self._series(self.column.dtype.__from_arrow__(result))
        return self._series(sys.modules["pandas"].arrays.ArrowExtensionArray(result))


class _PandasObjects(_Pandas):
    def search(self, job: Job) -> Any:
        return job.over_items(sys.modules["numpy"].asarray(self.column, dtype=object))

    def run(self, job: Job) -> Any:
        dtypes = {"is_match": "boolean", "count": "Int64"}
        if self._has_string_dtype():
            dtypes["replace"] = self.column.dtype
        return self._series(self.search(job), dtypes.get(job.verb, object))


def _pandas_adapter(pandas: Any, series: Any) -> Adapter:
    dtype = series.dtype
    texts = dtype.categories.array if isinstance(dtype, pandas.CategoricalDtype) else series.array
    if isinstance(texts, getattr(pandas.arrays, "ArrowExtensionArray", ())):
        return _PandasArrow(series)
    # A column in which every row is missing is often one of floats.
    if texts.dtype.kind not in "OSU" and series.notna().any():
        raise TypeError(f"the column must be strings or binary, not {texts.dtype}")
    return _PandasObjects(series)


def adapter_for(column: Any) -> Adapter:
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    if pandas and isinstance(column, pandas.Index):
        column = column.to_series()
    if pandas and isinstance(column, pandas.Series):
        return _pandas_adapter(pandas, column)
    if polars and isinstance(column, polars.Expr):
        return _PolarsExpression(column)
    if polars and isinstance(column, polars.Series):
        return _PolarsSeries(column)
    kind = type(column).__name__
    if hasattr(column, "columns") or getattr(column, "ndim", 1) != 1:
        raise TypeError(f"give one column, not a table ({kind})")
    if hasattr(column, "map_partitions"):
        raise TypeError("give each partition of a Dask column, with map_partitions")
    if hasattr(column, "__arrow_c_stream__") or hasattr(column, "__arrow_c_array__"):
        return _PyArrow(column)
    if isinstance(column, (str, bytes, bytearray, Mapping)) or not isinstance(column, Iterable):
        raise TypeError(f"the column must be a collection of texts, not {kind}")
    if isinstance(column, (list, tuple)):
        return _Items(column)
    if hasattr(column, "tolist"):
        return _Items(column.tolist())
    # Several searches may read it, and a generator may fill one buffer again and again.
    return _Items([bytes(t) if isinstance(t, (bytearray, memoryview)) else t for t in column])
