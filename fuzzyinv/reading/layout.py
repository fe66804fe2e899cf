"""What openpyxl's quick mode does not tell: what is hidden, merged, or not worked out."""

import io
import re
from dataclasses import dataclass, field
from xml.etree import ElementTree

from openpyxl.utils import coordinate_to_tuple, range_boundaries

_WORTH_A_SCAN = re.compile(rb"""hidden=.[1t]|(?: ht| width)=.0["']|mergeCell|[<:]f[ >/]""")
_TRUE = ("1", "true")


@dataclass
class Layout:
    """Rows and columns are counted from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[tuple[int, range]] = field(default_factory=list)  # a column, and its rows
    unsaved: dict[int, dict[int, str]] = field(default_factory=dict)  # formulas with no result


def read_layout(worksheet: bytes, workbook: bytes) -> Layout:
    """Scan the XML of a worksheet."""
    layout = Layout()
    if not _WORTH_A_SCAN.search(worksheet):
        return layout
    # Some programs store a placeholder for every result, and ask the spreadsheet to work them out.
    placeholders = bool(re.search(rb"fullCalcOnLoad=.[1t]", workbook))
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(worksheet)):
        tag = element.tag.rpartition("}")[2]
        if tag == "row":
            row = int(element.get("r", row + 1))
            if _is_hidden(element, "ht"):
                layout.hidden_rows.add(row)
            if formulas := _unsaved(element, placeholders):
                layout.unsaved[row] = formulas
            element.clear()
        elif tag == "col" and _is_hidden(element, "width"):
            layout.hidden_columns.update(
                range(int(element.attrib["min"]), int(element.attrib["max"]) + 1)
            )
        elif tag == "mergeCell":
            left, top, _, bottom = range_boundaries(element.attrib["ref"])
            if left and top and bottom:
                layout.merges.append((left, range(top, bottom + 1)))
    return layout


def _is_hidden(element: ElementTree.Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or element.get(size) == "0"


def _unsaved(cells: ElementTree.Element, placeholders: bool) -> dict[int, str]:
    """Return a row's formulas that have no result, by column."""
    found, space = {}, cells.tag.removesuffix("row")
    for position, cell in enumerate(cells, start=1):
        if (formula := cell.find(space + "f")) is None:
            continue
        result = cell.findtext(space + "v", cell.findtext(f"{space}is/{space}t"))
        # Only text can be empty, as from =IF(A2, B2, "").
        empty = result == "" and (placeholders or cell.get("t") not in ("str", "inlineStr"))
        if result is None or empty or (placeholders and result == "0"):
            column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else position
            found[column] = f"={formula.text or '...'}"  # one that was filled down has no text
    return found
