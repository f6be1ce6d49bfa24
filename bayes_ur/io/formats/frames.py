"""Tables whose columns have names and types: DataFrames and Parquet files."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bayes_ur.core.dates.forms import cell_text
from bayes_ur.core.dates.spacing import is_dated
from bayes_ur.io.cells.grid import HEAD, Grid, check_area, check_size
from bayes_ur.io.tables.long_form import check_length


def frame_grid(frame: pd.DataFrame, name: str) -> Grid:
    """The cells of a DataFrame under its names, led by its index unless that only counts the rows."""
    index, columns = frame.index, []
    if is_dated(index) or index.name is not None or index.dtype.kind not in "iu" or (len(index) and index.min() > 9999):
        for level in range(index.nlevels):
            title = index.names[level] or ("date" if is_dated(index) else "")
            columns.append(_column(title, index.get_level_values(level).to_series()))
    columns += [_column(title, column) for title, column in frame.items()]
    cells = np.column_stack(columns) if columns else np.empty((1, 0), dtype=object)
    return Grid(cells, name, np.arange(len(cells)), np.arange(1, len(columns) + 1), headed=True)


def parquet_grid(raw: bytes, name: str) -> Grid:
    """The cells of a Parquet file."""
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(pa.BufferReader(raw))
    facts = file.metadata
    check_length(name, facts.num_rows, lambda: frame_grid(next(file.iter_batches(HEAD)).to_pandas(), name))
    check_size(sum(facts.row_group(at).total_byte_size for at in range(facts.num_row_groups)), name, " when unpacked")
    check_area(facts.num_rows * facts.num_columns, name)
    return frame_grid(file.read(use_threads=False).to_pandas(use_threads=False), name)


def _column(title: Any, column: pd.Series) -> NDArray[np.object_]:
    if isinstance(column.dtype, pd.PeriodDtype) and column.dtype.name[7] not in "YQM":
        column = column.dt.to_timestamp()
    cells = np.empty(len(column) + 1, dtype=object)
    cells[0] = " ".join(map(cell_text, title)).strip() if isinstance(title, tuple) else cell_text(title).strip()
    if column.dtype.kind in "fiu":
        values = column.to_numpy(float, na_value=np.nan)
        if column.dtype == np.float32:  # 40.2 in single precision is not 40.2 in double
            values = column.to_numpy().astype(str).astype(float)
        cells[1:] = values.tolist()
    elif column.dtype.kind == "M":
        cells[1:] = column.astype(str).tolist()
    else:
        cells[1:] = [item if type(item) is float else str(item).strip() for item in column.tolist()]
    cells[1:][column.isna().to_numpy()] = ""
    return cells
