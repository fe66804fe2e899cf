"""`referee` takes a table's file as people save it, in either of the field's layouts."""

import openpyxl
import pandas as pd
import pytest

import fuzzyinv as fi

MODEL = fi.EOQ(demand=5e4, order_cost=100, holding_cost=5)
WIDE = """order_cost,holding_cost,order_quantity,cost
,,1414.21,7071.07
+20%,,1549.19,7745.97
-20%,,1264.91,6324.56
,"(4, 5, 7)",1380.13,7245.69
,6,1290.99,7745.00
"""
LONG = """Table 3. The effect of each input

Label,Input,Value,Order Quantity,COST
base,,,1414.21,7071.07
,Order cost,+20%,1549.19,7745.97
,,−20%,1264.91,6324.56
,holding_cost,"(4, 5, 7)",1380.13,7245.69
,,6,1290.99,7745.00*
"""
GROUPED = """input,value,order_quantity,cost
,,1414.21,7071.07¹
Costs,,,
order_cost,,,
,+20%,1549.19,7745.97$^{2}$
,-20%,1264.91,6324.56
holding_cost
,"(4, 5, 7)",1380.13,7245.69
,6,1290.99,7745.00
Note: * optimal, as in Table 2
¹ The base case
"""
EUROPEAN = LONG.replace(", ", " ; ").replace(",", ";").replace(".", ",").replace("\n", "\r\n")
FOLLOWS = [True, True, True, True, False]


def verdicts(folder, text, model=MODEL, encoding="utf-8"):
    (folder / "table.csv").write_bytes(text.encode(encoding))
    return fi.referee(model, folder / "table.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (WIDE, "ascii"),
        (LONG, "utf-8"),
        (GROUPED, "utf-8"),
        (EUROPEAN, "utf-8-sig"),
        (EUROPEAN.replace(";", "\t").replace(" \t ", ";"), "utf-16"),
    ],
)
def test_each_form_of_a_file_gives_the_same_verdicts(tmp_path, text, encoding):
    found = verdicts(tmp_path, text, encoding=encoding)
    assert found["follows"].tolist() == FOLLOWS
    assert found["optimal"].all()
    assert found["printed"].tolist() == [7071.07, 7745.97, 6324.56, 7245.69, 7745]
    assert found.index.tolist() == [1, 2, 3, 4, 5]


def test_a_workbook_keeps_the_zeros_that_it_shows_and_may_lose_a_plus(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["input", "value", "order_quantity", "cost"])
    sheet.append(["order_cost", 0.2, 1549.19, 7745.97])
    sheet.append(["holding_cost", 6, 1290.99, 7745])
    sheet["B2"].number_format = "+0%"
    sheet["D2"].number_format = sheet["D3"].number_format = "#,##0.00"
    book.copy_worksheet(sheet)
    book.save(tmp_path / "table.xlsx")
    found = fi.referee(MODEL, str(tmp_path / "table.xlsx"), worksheet="Sheet")
    assert found["follows"].tolist() == [True, False]


def test_a_workbooks_own_numbers_are_never_read_with_a_decimal_comma(tmp_path):
    cells = pd.DataFrame({"holding_cost": ["0,225"], "order_quantity": [304.047], "cost": [68.411]})
    cells.to_excel(tmp_path / "table.xlsx", index=False)
    with pytest.raises(fi.InputError, match="cannot be read"):
        fi.referee(MODEL.replace(demand=1300, order_cost=8), tmp_path / "table.xlsx")


def test_a_point_may_mark_thousands_unless_commas_part_the_cells(tmp_path):
    with pytest.raises(fi.InputError, match=r"may mean 1\.414 or 1414"):
        verdicts(tmp_path, "order_quantity;cost\n1.414;7.071")
    assert verdicts(tmp_path, "order_quantity;cost\n1.414;7.071,07")["follows"].all()
    small = MODEL.replace(demand=0.05)
    assert verdicts(tmp_path, "order_quantity,cost\n1.414,7.071", small)["follows"].all()


def test_a_scientific_format_has_the_digits_that_it_shows(tmp_path):
    book = openpyxl.Workbook()
    for row in (["order_quantity", "cost"], [1410, 7070], [1410, 7070]):
        book.active.append(row)
    book.active["A2"].number_format = book.active["B2"].number_format = "0.00E+00"
    book.save(tmp_path / "table.xlsx")
    found = fi.referee(MODEL, tmp_path / "table.xlsx")
    assert found[["follows", "optimal"]].to_numpy().tolist() == [[True, True], [False, False]]


def test_a_tables_own_row_numbers_serve_everywhere(tmp_path):
    text = "Table 1\nRow,order_quantity,cost\n2,1414,7071\n3,1414,7171\n"
    found = verdicts(tmp_path, text)
    assert found.index.tolist() == [2, 3]
    fi.write_report(found, tmp_path / "r.md")
    report = (tmp_path / "r.md").read_text("utf-8")
    assert "In row 3 it misses" in report
    assert "\n| 3 | 1414 ✓ | 7171 ✗ |" in report
    with pytest.raises(fi.InputError, match="row 3, column 'cost'"):
        verdicts(tmp_path, text.replace("7171", "7l71"))


def test_names_that_differ_only_in_case_stay_apart(tmp_path):
    class Times(fi.Model):
        def decisions(self, x):
            return {"t": fi.Real(0, 9), "T": fi.Real(0, 9)}

        def cost(self, policy, x):
            return 1 + (policy["t"] - 1) ** 2 + (policy["T"] - 2) ** 2

    assert verdicts(tmp_path, "T,t\n2.0,1.0\n1.0,2.0", Times())["optimal"].tolist() == [True, False]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"(4, 5, 7)"', "(4, 5, 7)", "Row 4 .* put quotes"),
        ("(4, 5, 7)", "(5, 4, 7)", "from the lowest"),
        ("Order cost", "Order cots", "row 2.*Did you mean 'order_cost'"),
        ("+20%", "", "Row 2 names the input order_cost, but gives it no value"),
        ("base,,", "base,,3", "Unknown input, in row 1"),
        ("Order cost", "unit_cost", "unit_cost has no value to change"),
        ("base,", "TOTAL,", "Row 1 seems to sum up"),
        ("+20%", "+20", "order_cost has cells that look like changes"),
        ("1549.19", "+9.54%", "order_quantity has cells that look like changes"),
        ("6324.56", "-10.56%", "cost has cells that look like changes"),
        ("1549.19", "9.54%", "order_quantity has cells that look like changes"),
        ("1264.91", "-10.56%", "order_quantity has cells that look like changes"),
        ("−20%", "-20", "order_cost has cells that look like changes"),
        ("(4, 5, 7)", "(-20%, 0%, +40%)", "holding_cost has cells that look like changes"),
        ("COST", "Total", "Unknown column 'Total'"),
        ("1549.19", "1549.l9", "row 2, column 'order_quantity' is '1549.l9'"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(tmp_path, old, new, message):
    with pytest.raises(fi.InputError, match=message):
        verdicts(tmp_path, LONG.replace(old, new))


@pytest.mark.parametrize(
    "label", ["order_cost = 120", "Case 2: $K=120.0$", "K +20%", "K − 20 %", "K +20% h +0.1%"]
)
def test_a_label_or_a_heading_cannot_set_an_input(tmp_path, label):
    for text in (f"{label},1549.19,7745.97", f"{label},,\n,1549.19,7745.97"):
        with pytest.raises(fi.InputError, match=r"Row 1 has the label .* give that input a column"):
            verdicts(tmp_path, f"case,order_quantity,cost\n{text}")
    text = f"case,order_cost,order_quantity,cost\n{label},120,1549.19,7745.97"
    assert verdicts(tmp_path, text)["follows"].all()


@pytest.mark.parametrize(
    ("column", "label"),
    [
        ("case", '"D = 50,000, h = 5"'),
        ("case", "M <= 2"),
        ("case", "+0%"),
        ("remarks", "p = 3"),
        ("table", "Changes of -20% to +20%"),
    ],
)
def test_a_label_may_repeat_the_model_or_be_a_remark(tmp_path, column, label):
    text = f"{column},order_quantity,cost\n{label},1414.21,7071.07"
    assert verdicts(tmp_path, text)["follows"].all()


def test_a_label_is_not_excused_by_the_value_of_another_input(tmp_path):
    with pytest.raises(fi.InputError, match="which sets no input"):
        verdicts(tmp_path, "case,order_quantity,cost\nholding_cost = 100,316.23,31622.78")
