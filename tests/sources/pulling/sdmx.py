"""SDMX services in small: a dataset's structure, and the part of it that a key selects.

A structure gives each dimension's codes, with the dimensions in the key's order.
"""

import csv
import io
import json
from collections import defaultdict
from functools import lru_cache


def recorded_structures(folder):
    """What the real services listed. Eurostat's record does not give the order of its dimensions."""
    structures = defaultdict(lambda: defaultdict(list))
    with (folder / "eurostat_constraints_2026-08.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["dimension_id"] != "TIME_PERIOD":
                structures[row["df_id"].lower()][row["dimension_id"]].append(row["code_id"])
    for name, flow in json.loads((folder / "oecd_structures_and_constraints.json").read_bytes()).items():
        dimensions = sorted(flow["dimensions"], key=lambda dimension: dimension["position"])
        full_name = f"{flow['dataflow']['agency_id']},{name},{flow['dataflow']['version']}"
        structures[full_name] = {dimension["id"]: list(dimension["codes"]) for dimension in dimensions}
    imf = json.loads((folder / "imf_weo_structure.json").read_bytes())
    (constraint,) = imf["constraints"].values()
    codes = {dimension["id"]: dimension["values"] for dimension in constraint["key_values"]}
    dimensions = sorted(imf["structure"]["dimensions"], key=lambda dimension: int(dimension["position"]))
    structures["IMF.RES,WEO"] = {each["id"]: codes[each["id"]] for each in dimensions if each["id"] in codes}
    return {name: dict(structure) for name, structure in structures.items()}


def _is_tsv(content):
    return b"\\TIME_PERIOD" in content[:200]


def _rows(content):
    return csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter="\t" if _is_tsv(content) else ",")


@lru_cache(maxsize=32)
def structure_of(content):
    """The codes that occur in Eurostat's TSV or in SDMX-CSV."""
    header, *rows = _rows(content)
    if _is_tsv(content):
        dimensions, keys = header[0].partition("\\")[0].split(","), [row[0].split(",") for row in rows]
    else:
        dimensions, keys = header[1 : header.index("TIME_PERIOD")], [row[1:] for row in rows]
    return {name: sorted({key[at] for key in keys}) for at, name in enumerate(dimensions)}


def codes_asked(key):
    return [set(codes.split("+")) - {""} for codes in key.split(".")] if key not in ("", "all") else []


@lru_cache(maxsize=32)
def selected(content, key, first="0", last="9999", data_only=False):
    """The rows that a key selects, under their header, or None."""
    header, *rows = _rows(content)
    asked = codes_asked(key)

    def matches(codes):
        return all(code in wanted for code, wanted in zip(codes, asked, strict=False) if wanted)

    if _is_tsv(content):
        columns = [at for at, name in enumerate(header) if at == 0 or first <= name.strip() <= last]
        table = [[row[at] for at in columns] for row in [header, *(r for r in rows if matches(r[0].split(",")))]]
    else:
        period, attributes = header.index("TIME_PERIOD"), header.index("OBS_VALUE") + 1
        rows = [row for row in rows if matches(row[1:]) and first <= row[period] <= last]
        if data_only:
            rows = [row[:attributes] + [""] * (len(header) - attributes) for row in rows]
        table = [header, *rows]
    text = io.StringIO()
    csv.writer(text, delimiter="\t" if _is_tsv(content) else ",", lineterminator="\n").writerows(table)
    return text.getvalue().encode() if table[1:] else None


def constraint(structure):
    """The SDMX-ML message that lists a dataset's codes."""
    dimensions = "".join(
        f'<c:KeyValue id="{name}">{"".join(f"<c:Value>{code}</c:Value>" for code in codes)}</c:KeyValue>'
        for name, codes in structure.items()
    )
    schemas = "http://www.sdmx.org/resources/sdmxml/schemas/v2_1"
    return (
        f'<?xml version="1.0" encoding="utf-8"?><m:Structure xmlns:m="{schemas}/message" xmlns:s="{schemas}/structure" '
        f'xmlns:c="{schemas}/common"><m:Structures><s:Constraints><s:ContentConstraint type="Actual">'
        f'<s:CubeRegion include="true">{dimensions}<c:KeyValue id="TIME_PERIOD"><c:TimeRange/></c:KeyValue>'
        "</s:CubeRegion></s:ContentConstraint></s:Constraints></m:Structures></m:Structure>"
    ).encode()
