import csv
import datetime
import io
import json

import openpyxl
import pandas as pd
import pytest

import fuzzyinv as fi
from fuzzyinv.sheets.write_csv import write_csv

TEXTS = [
    "=1+1",
    "+cmd",
    "-x",
    "+1 555 123",
    "@SUM(A1)",
    "-5",
    "000007",
    "NA",
    'a,"b"\rc\nd',
    " x ",
    "<r>&</r>",
]
SHEET = (
    "sku,shelf,demand,order_cost,holding_rate,unit_cost\n"
    '000007,12,"1,300",$8.00,22.5%,1\n12,3,50,12.5,0.2,10\n'
)


def printed(result):
    write_csv(result, file := io.BytesIO())
    return file.getvalue().decode()


def test_text_stays_text_in_csv_behind_one_apostrophe(tmp_path):
    fi.write_sheet(pd.DataFrame({"=name": TEXTS, "number": -2.5}), tmp_path / "once.csv")
    fi.write_sheet(fi.read_sheet(tmp_path / "once.csv"), tmp_path / "twice.csv")
    with (tmp_path / "twice.csv").open(newline="") as file:
        texts, numbers = zip(*csv.reader(file), strict=True)
    assert list(texts) == ["'=name", *("'" + text for text in TEXTS[:5]), *TEXTS[5:]]
    assert set(numbers[1:]) == {"-2.5"}


def test_text_stays_text_in_xlsx(tmp_path):
    texts = [
        *TEXTS,
        "{=1+1}",
        "https://example.com",
        "bell\x07",
        "Box_x0020_A",
        "_x005F_",
        "_x000D_",
    ]
    fi.write_sheet(pd.DataFrame({"=name": texts}), path := tmp_path / "out.xlsx")
    assert {cell.data_type for cell in openpyxl.load_workbook(path).active["A"]} == {"s"}
    assert list(fi.read_sheet(path)["=name"]) == texts
    assert "Box_x0020_A" in set(pd.read_excel(path)["=name"])


def test_a_named_index_is_not_lost(save, tmp_path):
    result = fi.solve_sheet("eoq", fi.read_sheet(save(SHEET)).set_index("sku"))
    fi.write_sheet(result, tmp_path / "out.csv")
    assert list(fi.read_sheet(tmp_path / "out.csv")["sku"]) == ["000007", "12"]


def test_a_workbook_is_ready_to_hand_on(plan, tmp_path):
    fi.write_sheet(plan(SHEET, criterion="centroid"), tmp_path / "out.xlsx")
    page, about = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert page.freeze_panes == "A2"
    assert page.column_dimensions["G"].width > len("order_quantity")
    assert [(cell.value, cell.number_format) for cell in page[2][:7]] == [
        ("000007", "@"),
        (12, "General"),
        (1300, "#,##0"),
        (8, '"$"0.00'),
        (0.225, "0.0%"),
        (1, "0"),
        (pytest.approx(304.04678), "#,##0.00"),
    ]
    record = {"model": "eoq", "criterion": "centroid", "version": fi.__version__}
    assert record.items() <= dict(about.values).items()


def test_a_workbooks_dates_and_formats_come_back(plan, tmp_path):
    def edit(page):
        page["A2"].number_format, page["E2"].number_format = "dd.mm.yyyy hh:mm", "0.000"

    row = [datetime.datetime(2027, 1, 31), True, 1300, 8, 0.225]
    result = plan([["added", "active", "demand", "order_cost", "holding_cost"], row], edit=edit)
    fi.write_sheet(result, tmp_path / "out.xlsx")
    fi.write_sheet(result, tmp_path / "out.csv")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]
    assert [cell.value for cell in cells[:5]] == row
    assert (cells[0].number_format, cells[4].number_format) == ("dd.mm.yyyy hh:mm", "0.000")
    assert cells[0].parent.column_dimensions["A"].width > len("31.01.2027 00:00")
    assert "\n2027-01-31,TRUE,1300,8,0.225,304.04678" in (tmp_path / "out.csv").read_text()


def test_each_number_keeps_its_own_format(plan, tmp_path):
    styles = {"D2": '"$"0.00', "D3": '"€"0.00', "E2": "0%", "E3": "General"}

    def edit(page):
        for place, style in styles.items():
            page[place].number_format = style

    header = ["demand", "order_cost", "holding_cost", "price", "price"]
    result = plan([header, [1, 1, 1, 5, 0.5], [1, 1, 1, 6, 7]], edit=edit)
    fi.write_sheet(result, tmp_path / "out.xlsx")
    page = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert {place: page[place].number_format for place in styles} == styles
    assert "\n1,1,1,6,7," in printed(result)


@pytest.mark.parametrize(
    ("content", "decimal", "shown"),
    [
        ("demand;order_cost;holding_cost\n1.300;8;2", ",", "1300,8,2,"),
        ("demand;order_cost;holding_cost\n1300;8;1,125", ",", "1300,8,1.125,"),
        ("demand;order_cost;holding_cost\n1.300;8;0,225", None, "1300,8,0.225,"),
        ([["demand", "order_cost", "holding_cost"], [50, "12,5", 1.125]], None, "50,12.5,1.125,"),
    ],
)
def test_a_printed_result_is_read_back_the_same(plan, content, decimal, shown):
    first = plan(content, decimal=decimal)
    assert printed(first).splitlines()[1].startswith(shown)
    assert plan(printed(first))["cost"].item() == first["cost"].item()


def test_a_doubtful_number_is_not_settled_by_saving_it(plan, tmp_path):
    with pytest.warns(UserWarning, match="Skipped"):
        result = plan("demand;order_cost;holding_cost\n1.300;8;2\n50;8;2", skip_bad_rows=True)
    fi.write_sheet(result, tmp_path / "out.xlsx")
    assert list(fi.read_sheet(tmp_path / "out.xlsx")["demand"]) == ["1.300", 50]
    with pytest.raises(fi.InputError, match=r"may mean 1\.3 or 1300"):
        plan(printed(result))
    assert plan(printed(result), decimal=",")["cost"].iloc[0] == pytest.approx(41600**0.5)


def test_a_csv_file_keeps_its_separator_and_marks(plan, tmp_path):
    fi.write_sheet(plan("demand;order_cost;holding_cost\n1;1;8\n"), tmp_path / "whole.csv")
    assert "\n1;1;8;0,5;4;" in (tmp_path / "whole.csv").read_text()
    result = plan("\ufeffdemand;order_cost;holding_cost\n1.300;8;0,225\n")
    fi.write_sheet(result, tmp_path / "out.csv")
    text = (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert text.startswith("\ufeffdemand;")
    assert "\n1.300;8;0,225;304,04678" in text


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_result_can_be_fed_in_again(plan, tmp_path, name):
    fi.write_sheet(first := plan(SHEET), tmp_path / name)
    second = fi.solve_sheet("eoq", fi.read_sheet(tmp_path / name))
    assert list(second) == list(first)
    assert list(second["cost"]) == list(first["cost"])


@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_the_input_is_never_overwritten(plan, tmp_path, link):
    result = plan(SHEET)
    getattr(tmp_path / "link.csv", link)(tmp_path / "items.csv")
    for name in ("items.csv", "link.csv"):
        with pytest.raises(fi.InputError, match="is the input"):
            fi.write_sheet(result, tmp_path / name)
    assert (tmp_path / "items.csv").read_text() == SHEET


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left")])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, name, failure):
    class Failing:
        def __str__(self):
            raise failure

    fi.write_sheet(pd.DataFrame({"x": ["earlier"]}), path := tmp_path / name)
    earlier = path.read_bytes()
    with pytest.raises((KeyboardInterrupt, fi.InputError), match=r"^$|No space"):
        fi.write_sheet(pd.DataFrame({"x": ["fine", Failing()]}), path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [earlier]


@pytest.mark.parametrize(
    ("cells", "name", "cause"),
    [
        (["x" * 40_000], "out.xlsx", "32,767 characters"),
        (range(2**20), "out.xlsx", "1,048,575 rows"),
        ([1], "out.ods", "end its name in"),
        ([1], "nowhere/out.csv", "no folder"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, cells, name, cause):
    with pytest.raises(fi.InputError, match=cause):
        fi.write_sheet(pd.DataFrame({"x": cells}), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_input_is_not_overwritten_after_pandas_drops_the_record(plan, tmp_path):
    merged = plan(SHEET).merge(pd.DataFrame({"sku": ["12"], "vendor": "Acme"}))
    for table in (merged, fi.solve_sheet("eoq", merged)):
        with pytest.raises(fi.InputError, match="holds other work"):
            fi.write_sheet(table, tmp_path / "items.csv")
    assert (tmp_path / "items.csv").read_text() == SHEET
    for vendor in ("Acme", "Best"):  # a notebook that is run again replaces its own result
        fi.write_sheet(merged.assign(vendor=vendor), tmp_path / "out.csv")
        assert fi.read_sheet(tmp_path / "out.csv")["vendor"].item() == vendor


def test_what_was_hidden_stays_hidden(plan, tmp_path):
    def edit(page):
        page.row_dimensions[4].hidden = True
        page.column_dimensions.group("C", "D", hidden=True)

    rows = [["Plan"], [None, "note", "note", "margin", "demand"]]
    rows += [[None, "a", "b", 1, demand] for demand in (4, 9, 25)]
    with pytest.warns(UserWarning, match="hidden") as notes:
        result = plan(rows, edit=edit, inputs={"order_cost": 1, "holding_cost": 2})
    assert "rows (4)" in str(notes[0].message)
    assert "columns ('note', 'margin')" in str(notes[1].message)
    assert result["order_quantity"].tolist() == [2, 3, 5]
    fi.write_sheet(result.iloc[1:], tmp_path / "out.xlsx")
    page = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [page.row_dimensions[row].hidden for row in (2, 3, 4)] == [False, True, False]
    hidden = [range(c.min, c.max + 1) for c in page.column_dimensions.values() if c.hidden]
    assert [column for span in hidden for column in span] == [2, 3]


def test_csv_tells_excel_its_encoding_and_its_separator(plan, tmp_path):
    header = ["Größe", "demand", "order_cost", "holding_cost"]
    fi.write_sheet(plan([header, [1, 1, 1, 8]]), out := tmp_path / "out.csv")
    assert out.read_text(encoding="utf-8").startswith("\ufeffGröße,")
    fi.write_sheet(plan(f"sep=;\n{';'.join(header)}\n1;1;1;8\n"), out)
    assert out.read_text(encoding="utf-8").startswith("sep=;\nGröße;")


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_nullable_columns_are_written(plan, tmp_path, name):
    with pytest.warns(UserWarning, match="Skipped"):
        result = plan("demand,order_cost,holding_cost\n1,1,8\nx,1,1\n", skip_bad_rows=True)
    result = result.convert_dtypes().assign(share=pd.array([None, 0.5], "Float64"))
    fi.write_sheet(result, tmp_path / name)
    again = fi.read_sheet(tmp_path / name)[["order_quantity", "share"]].astype(str)
    assert again.to_numpy().tolist() == [["0.5", ""], ["", "0.5"]]


def test_a_tables_attrs_can_be_saved_as_parquet_saves_them(plan):
    result = plan(
        [[datetime.date(2027, 1, 1), "demand"], [5, 1]], inputs={"order_cost": 1, "holding_cost": 1}
    )
    result.attrs = json.loads(json.dumps(result.attrs))
    assert printed(result).startswith("2027-01-01,demand,order_quantity")


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_only_an_earlier_result_is_replaced(plan, tmp_path, name):
    fi.write_sheet(pd.DataFrame({"payroll": [1]}), path := tmp_path / name)
    other = path.read_bytes()
    with pytest.raises(fi.InputError, match="holds other work"):
        fi.write_sheet(plan(SHEET), path)
    assert path.read_bytes() == other
    path.unlink()
    for details in (False, True):
        fi.write_sheet(plan("Title\n" + SHEET, details=details), path)
    assert "likely_cycle_time" in fi.read_sheet(path)


def test_a_result_with_a_worksheet_added_is_not_replaced(plan, tmp_path):
    fi.write_sheet(plan(SHEET), path := tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(path)
    book.create_sheet("My pivot")
    book.save(path)
    with pytest.raises(fi.InputError, match="holds other work"):
        fi.write_sheet(plan(SHEET), path)


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_titles_come_back(plan, tmp_path, name):
    fi.write_sheet(plan("Stock plan\n\nUnits,,=per year\n" + SHEET), path := tmp_path / name)
    top = (pd.read_excel if "xlsx" in name else pd.read_csv)(path, header=None, names=range(10))
    top = top.dropna(how="all").fillna("").to_numpy()
    assert [top[0, 0], top[1, 2].lstrip("'"), top[2, 0]] == ["Stock plan", "=per year", "sku"]


def test_a_workbook_keeps_what_was_read_and_every_note(plan, tmp_path):
    options = {"columns": {"demand": "Monthly sales"}, "unit": {"holding_cost": "year"}}
    with pytest.warns(UserWarning, match="hidden|taken for a total"):
        result = plan(
            [["sku", "Monthly sales", "order_cost", "holding_cost"], ["A", 9, 1, 2], ["Total", 9]],
            edit=lambda page: page.column_dimensions.group("A", hidden=True),
            **options,
        )
    fi.write_sheet(result, tmp_path / "out.xlsx")
    about = list(openpyxl.load_workbook(tmp_path / "out.xlsx")["About"].values)
    assert "demand from 'Monthly sales', per month, times 12" in dict(about)["read"]
    assert [text[:13] for name, text in about if name == "note"] == [
        "The sheet has",
        "Row 3: taken ",
    ]


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"scale": {"demand": 12}}, "--scale demand=12"),
        ({"spread": {"demand": 0.2}}, r"--spread demand=-20%,\+20%"),
        ({"inputs": {"min_order": 500}}, "--set min_order=500"),
        ({"keep": ["pack_size"]}, "--keep pack_size"),
        ({"unit": {"demand": "month", "holding_cost": "year"}}, "--unit demand=month"),
        ({"inputs": {"order_cost": 9}}, "--set order_cost=9"),
        ({"columns": {"demand": "a"}}, "--column demand=a"),
        ({"service_level": 0.9}, "--service-level 0.9;"),
    ],
)
@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
@pytest.mark.filterwarnings("ignore:.*(is not used|no safety stock)")
def test_a_result_is_not_solved_again_without_its_options(plan, tmp_path, name, options, named):
    first = plan(
        "demand,order_cost,holding_cost,pack_size,a,lead_time\n100,50,20,7,3,0.1\n", **options
    )
    fi.write_sheet(first, tmp_path / name)
    stored = fi.read_sheet(tmp_path / name)
    with pytest.raises(fi.InputError, match=f"was made with {named}"):
        fi.solve_sheet("eoq", stored)
    assert fi.solve_sheet("eoq", stored, **options)["cost"].item() == first["cost"].item()


def test_a_forgotten_mean_and_meaning_of_blanks_are_named(plan):
    options = {"history": {"demand": "Jan:Mar"}, "scale": {"demand": 12}}
    first = plan(
        "order_cost,holding_cost,Jan,Feb,Mar\n1,2,3,,9\n", mean=True, blanks="zero", **options
    )
    with pytest.raises(fi.InputError, match="made with --blanks zero --mean;"):
        plan(printed(first), **options)


def test_an_edited_csv_result_gets_a_new_reorder_point(plan):
    options = {"service_level": 0.95, "spread": {"demand": 0.2}}
    first = plan("demand,order_cost,holding_cost,lead_time\n700,1,2,0.5\n", **options)
    second = plan(printed(first).replace("\n700,", "\n200,"), **options)
    assert list(second) == list(first)
    assert second["reorder_point"].item() == pytest.approx(118)


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_result_that_would_lose_a_column_is_not_replaced(plan, tmp_path, name):
    fi.write_sheet(plan(SHEET, scale={"demand": 2}), path := tmp_path / name)
    fi.write_sheet(plan(SHEET).assign(Approved="yes"), path)
    with pytest.raises(fi.InputError, match="would lose its column 'Approved'"):
        fi.write_sheet(plan(SHEET), path)


@pytest.mark.parametrize("costs", ["cost_low,cost,cost_high", "cost,cost_low,cost_high"])
def test_a_table_of_costs_is_no_earlier_result(plan, tmp_path, costs):
    (path := tmp_path / "quotes.csv").write_text(f"supplier,{costs},remark\nAcme,1,2,3,late\n")
    with pytest.raises(fi.InputError, match="give another name"):
        fi.write_sheet(plan(SHEET), path)


def test_a_planners_own_reorder_point_within_a_result_is_kept(plan):
    text = (
        "demand,order_cost,holding_cost,order_quantity,reorder_point,safety_stock,likely_buyer,"
        "cost,cost_low,cost_high\n1300,8,0.225,304,72,20,Acme,68,68,68\n"
    )
    own = ["reorder_point", "safety_stock", "likely_buyer"]
    assert plan(text)[own].to_numpy().tolist() == [["72", "20", "Acme"]]
    with pytest.warns(UserWarning, match="begin with plan_"):
        result = plan(text, service_level=0.95, spread={"demand": 0.2}, inputs={"lead_time": 0.04})
    assert result[own].to_numpy().tolist() == [["72", "20", "Acme"]]
    assert result["plan_reorder_point"].item() == pytest.approx(52 * 1.18)


@pytest.mark.parametrize("name", ["source.csv", "source.xlsx"])
def test_a_file_with_the_same_headers_is_not_lost(tmp_path, name):
    table = pd.DataFrame({"sku": ["A", "B"], "demand": [100, 200]})
    for _ in range(2):  # the same table loses nothing
        fi.write_sheet(table, path := tmp_path / name)
    before = path.read_bytes()
    merged = fi.read_sheet(path).merge(pd.DataFrame({"sku": ["A"]}))
    for other in (merged, table.assign(demand=1)):
        with pytest.raises(fi.InputError, match="holds other work"):
            fi.write_sheet(other, path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [before]


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_part_of_a_result_replaces_the_same_part(plan, tmp_path, name):
    for scale in (1, 4):
        part = plan(SHEET, scale={"demand": scale})[["sku", "order_quantity"]]
        fi.write_sheet(part, tmp_path / name)
    lots = fi.read_sheet(tmp_path / name)["order_quantity"]
    assert float(lots.iloc[0]) == pytest.approx(2 * 304.04678)


@pytest.mark.parametrize("first", ["sku", ""])
def test_a_remark_far_down_beside_a_result_is_not_lost(plan, tmp_path, first):
    result = plan(f"{first},demand,order_cost,holding_cost\n" + "A1,100,8,2\n" * 250)
    fi.write_sheet(result, path := tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(path)
    book.active["K240"] = "call Bob"
    book.save(path)
    with pytest.raises(fi.InputError, match="would lose a column with no header"):
        fi.write_sheet(result, path)


@pytest.mark.parametrize(
    "edit",
    [
        lambda table: table.insert(7, "approved", "yes"),
        lambda table: table.pop("cost_low"),
        lambda table: table.pop("order_quantity"),
    ],
)
@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_rearranged_result_still_needs_its_options(plan, tmp_path, name, edit):
    fi.write_sheet(first := plan(SHEET, scale={"demand": 1000}), tmp_path / name)
    edit(stored := fi.read_sheet(tmp_path / name))
    with pytest.raises(fi.InputError, match="was made with --scale demand=1000"):
        fi.solve_sheet("eoq", stored)
    with pytest.warns(UserWarning, match="begin with plan_"):
        second = fi.solve_sheet("eoq", stored, scale={"demand": 1000})
    assert list(second["plan_cost"]) == list(first["cost"])


def test_a_rearranged_result_keeps_its_doubts(plan):
    with pytest.warns(UserWarning, match="Skipped"):
        result = plan("demand;order_cost;holding_cost\n1.300;8;2\n50;8;2", skip_bad_rows=True)
    with pytest.raises(fi.InputError, match=r"may mean 1\.3 or 1300"):
        plan(printed(result.drop(columns="cost_low")))


def test_new_items_beside_a_result_need_none_of_its_options(plan, tmp_path):
    fi.write_sheet(plan(SHEET, scale={"demand": 1000}), path := tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(path)
    page = book.create_sheet("New")
    page.append(["demand", "order_cost", "holding_cost"])
    page.append([9, 1, 2])
    book.save(path)
    assert fi.solve_sheet("eoq", fi.read_sheet(path, worksheet="New"))["cost"].item() == 6


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_criterion_may_be_changed_but_not_forgotten(plan, tmp_path, name):
    text = "demand_low,demand,demand_high,order_cost,holding_cost\n100,200,700,1,2\n"
    fi.write_sheet(plan(text, criterion="credibility", confidence=0.75), tmp_path / name)
    stored = fi.read_sheet(tmp_path / name)
    with pytest.raises(fi.InputError, match=r"with --criterion credibility --confidence 0\.75;"):
        fi.solve_sheet("eoq", stored)
    with pytest.raises(fi.InputError, match=r"with --confidence 0\.75;"):
        fi.solve_sheet("eoq", stored, "credibility")
    sure = fi.solve_sheet("eoq", stored, "credibility", confidence=0.9)
    assert sure["order_quantity"].item() == pytest.approx(600**0.5)
    plain = fi.solve_sheet("eoq", stored, "signed_distance")
    assert fi.solve_sheet("eoq", plain)["order_quantity"].item() == pytest.approx(300**0.5)
    assert "plan_options" not in printed(plain)
