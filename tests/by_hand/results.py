"""Reading the marts by column name, and comparing them with expected values."""

from math import isclose


def records(lab, table, order_by="1", **where):
    """The rows of a table with these values, each as a dictionary."""
    conditions = " and ".join(f"{column} = {value!r}" for column, value in where.items()) or "true"
    return [row for (row,) in lab.rows(f"select found from {table} as found where {conditions} order by {order_by}")]


def record(lab, table, **where):
    (row,) = records(lab, table, **where)
    return row


def agrees(found, expected, tolerance):
    if isinstance(found, float) and isinstance(expected, int | float):
        return isclose(found, expected, rel_tol=tolerance, abs_tol=tolerance)
    return found == expected


def assert_has(row, expected, tolerance=1e-9):
    """The row has each expected value. Its other columns are not looked at."""
    __tracebackhide__ = True
    wrong = [
        f"{name} is {row[name]}, not {value}"
        for name, value in expected.items()
        if not agrees(row[name], value, tolerance)
    ]
    assert expected and not wrong, f"{'; '.join(wrong)}, in {row}"


def assert_rows(rows, expected, tolerance=1e-9):
    """There are just these rows, in this order."""
    __tracebackhide__ = True
    assert len(rows) == len(expected) > 0, f"{len(rows)} rows, not {len(expected)}"
    for row, wanted in zip(rows, expected, strict=True):
        assert_has(row, wanted, tolerance)


def toml(section, values):
    """A section of pensions.toml. Values that are dictionaries become sections within it."""
    plain = {name: value for name, value in values.items() if not isinstance(value, dict)}
    lines = [
        f"{name} = {str(value).lower() if isinstance(value, bool) else repr(value)}" for name, value in plain.items()
    ]
    within = [toml(f"{section}.{name}", value) for name, value in values.items() if name not in plain]
    return "\n".join([f"[{section}]", *lines, *within, ""])
