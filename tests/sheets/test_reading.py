"""Sheets as people save them give the clean sheet's answer, or a message that names the cause."""

import datetime
import re
import zipfile

import pytest
import xlsxwriter

import fuzzyinv as fi
from fuzzyinv.reading.files import read_table
from fuzzyinv.reading.limits import LIMITS

HEADER = ["sku", "demand", "order_cost", "holding_cost"]
ROWS = [HEADER, ["000007", 1300, 8, 0.225], ["NA", 50, 12.5, 2]]
CLEAN = "sku,demand,order_cost,holding_cost\n000007,1300,8,0.225\nNA,50,12.5,2\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
QUANTITIES = pytest.approx([304.04678, 25])  # sqrt(2KD/h)

FORMS = {
    "clean": CLEAN,
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1300", "1.300"),
    "thousands spaces": GERMAN.replace("1300", "1\u00a0300,00"),
    "thousands commas": CLEAN.replace("1300", '"1,300"'),
    "thousands commas in semicolons": CLEAN.replace(",", ";").replace("1300", "1,300"),
    "thousands apostrophes": CLEAN.replace("1300", "1'300"),
    "quoted decimal commas": CLEAN.replace("0.225", '"0,225"').replace("12.5", '"12,5"'),
    "currency": CLEAN.replace(",8,", ",$8.00,").replace("12.5", "$ 12.50"),
    "codes kept as formulas": CLEAN.replace("000007", '="000007"').replace("NA", '"=""NA"""'),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "sep line": "sep=;\r\n" + GERMAN,
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "Mac line ends": CLEAN.replace("\n", "\r").strip(),
    "space after commas": CLEAN.replace(",", ", ").replace("1300", '"1,300"'),
    "title rows": 'Plan, "draft", 2027, by, depot\nDemand,yearly\n\n' + CLEAN,
    "title with other separator": "Plan, north, south, east, west\n" + GERMAN,
    "empty rows": CLEAN.replace("\nNA", "\n\n , ,,\nNA") + ",,,\n\n",
    "empty columns": "".join(f",{line.replace(',', ',,')},\n" for line in CLEAN.split()),
    "spare separators": CLEAN.replace("225\n", "225,,\n"),
    "a separator after every item": CLEAN.replace("225\n", "225,\n").replace(
        "50,12.5,2", "50,125,20,"
    ),
    "header in words": CLEAN.replace("order_cost", " Order Cost ($)").replace("dem", "DEM"),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "workbook": ROWS,
    "workbook of text": [line.split(";") for line in GERMAN.split()],
    "offset workbook": [["Plan for 2027"], [], *([None, *row] for row in ROWS), [" "]],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_plan(plan, form):
    result = plan(FORMS[form])
    assert list(result["order_quantity"]) == QUANTITIES
    assert list(result["sku"]) == ["000007", "NA"]
    assert result.shape == (2, 8)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Crème brûlée für 5 €"),
        ("cp1252", "£5 voucher"),
        ("cp1252", "Ø 12 mm Jalapeño"),
        ("cp1251", "Молоко пастеризованное и сметана"),
        ("cp932", "コーヒーのフィルターと紙の箱"),
    ],
)
def test_a_windows_encoding_is_found_and_named(plan, encoding, name):
    with pytest.warns(UserWarning, match=f"read as {encoding}.*--encoding"):
        assert plan(CLEAN.replace("NA", name).encode(encoding))["sku"].iloc[1] == name


CODES = "sku,demand\n" + "".join(f"SKU-{n * 7919},{n}\n" for n in range(500))
WESTERN = (
    "Café|Müsli|Crème brûlée für 5 €|£5 voucher|Ø 12 mm Jalapeño|Größe|São João|Smørrebrød|Äpfel|"
    "20°C|m²|½ inch|Œuf|Açúcar|Þórður|Pääkkönen|6µm|Nº 5|Joe’s “best”|« Été »|¿Qué?|L’Oréal®|m³"
)


@pytest.mark.parametrize("names", [*WESTERN.split("|"), WESTERN])
def test_a_western_name_among_codes_comes_back_right(save, names):
    text = CODES + "".join(f"{name},5\n" for name in names.split("|"))
    with pytest.warns(UserWarning, match="read as cp1252"):
        assert "|".join(fi.read_sheet(save(text.encode("cp1252")))["sku"][500:]) == names


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Łódź"),
        ("cp1250", "Masło"),
        ("cp1250", "Čaj Řepa Mléko Máslo čerstvé Příbor Těsto"),
        ("cp1254", "Şeker Yoğurt Fıstık Çay Kaşık"),
        ("cp1254", "Şeker Yoğurt"),
        ("cp1250", "Čokolada"),
        ("cp1251", "Чай"),
        ("cp1253", "Γάλα"),
        ("cp1255", "חלב טרי"),
        ("cp874", "นมสด"),
        ("gbk", "螺丝"),
        ("cp949", "우유"),
        ("cp850", "Müsli"),
        ("mac_roman", "Café"),
    ],
)
def test_too_little_of_another_code_page_is_refused(save, encoding, name):
    with pytest.raises(fi.InputError, match="--encoding"):
        fi.read_sheet(save(f"{CODES}{name},5".encode(encoding)))


def test_a_workbook_as_text_keeps_the_digits_that_it_shows(save):
    def edit(page):
        page["A3"].number_format, page["B3"].number_format = "0.00", "0.0%"
        page["A4"].number_format = "0.0"

    table = read_table(save([["Table 2"], ["Q", "rate"], [0.2, 0.18], [1.255, 7]], edit))
    assert table.texts() == [["Q", "rate"], ["0.20", "18.0%"], ["1.255", "7"]]
    assert (table.saved.titles, list(table.rows)) == ((("Table 2",),), [3, 4])


def test_an_encoding_can_be_named(save):
    path = save(CLEAN.replace("NA", "Łódź").encode("cp1250"))
    assert fi.read_sheet(path, encoding="cp1250")["sku"].iloc[1] == "Łódź"
    for wrong in ("utf-8", "klingon"):
        with pytest.raises(fi.InputError, match=wrong):
            fi.read_sheet(path, encoding=wrong)


@pytest.mark.parametrize("row", ["1,300;8;2", "1.300;8;2", "1,300;8;0,225"])
def test_a_doubtful_number_is_refused_until_the_mark_is_named(plan, row):
    text = f"demand;order_cost;holding_cost\n{row}\n"
    with pytest.raises(fi.InputError, match=r"Row 2: column demand is '1.300', which may mean"):
        plan(text)
    demand, holding = (1300 if "." in row else 1.3), (2 if row.endswith("2") else 0.225)
    assert plan(text, decimal=",")["cost"].item() == pytest.approx((16 * demand * holding) ** 0.5)


def test_a_comma_separated_file_has_decimal_points_unless_it_shows_otherwise(plan):
    result = plan('demand,order_cost,holding_cost\n"1,300",8,1.300\n')
    assert result["order_quantity"].item() == pytest.approx(16000**0.5)


@pytest.mark.parametrize("tail", ["", ","])
def test_an_unquoted_thousands_comma_is_a_bad_row(plan, tail):
    header = "demand,order_cost,holding_cost" + (tail and ",backorder_cost")
    with pytest.raises(fi.InputError, match="Row 2: it has more cells than the header"):
        plan(f"{header}\n1,300,8,0.225{tail}\n")


def test_rows_are_numbered_as_a_spreadsheet_shows_them(save):
    text = "Title\n\n" + CLEAN.replace("000007", '"two\nlines"').replace("\nNA", "\n\nNA")
    assert list(fi.read_sheet(save(text)).index) == [4, 6]
    assert list(fi.read_sheet(save(FORMS["offset workbook"])).index) == [4, 5]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no items"),
        ([], "no items"),
        ([HEADER], "no items"),
        (CLEAN.replace("000007", '"000007'), "Row 2 cannot be split"),
        (CLEAN + "Source: stock count", "Row 4: columns demand, .* are all blank; .* a note"),
        (CLEAN.replace("\n0", "\n,units,$,$\n0"), "Row 2: column demand is 'units'"),
        (
            CLEAN.replace("holding_cost", "holding cost (%)"),
            r"--column holding_rate=.holding cost \(%\)",
        ),
        ('v,demand,x\nAcme,1,2\n",3,4\n",5,6\n', "Row 3 has a quote .* ditto mark"),
        ('demand,x,v\r1,2,Acme\r3,4,"\r5,6,Best\r7,8,"\r', "Row 3 has a quote"),
        ('v;demand;w;x\nAcme;1;Ohio;2\n";3;";4\n', "Row 3 has a quote"),
        ('sku,v,demand\nA,"Big bolt,1\nB,Pipe 2",5\n', "Row 2 has a quote"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0", "not CSV or XLSX"),
        (CLEAN.replace("sku", "Demand"), "Two columns give demand"),
        ("demand,,,order_cost,holding_cost\nlow,likely,high\n1,2,3,4,5", "header goes on in row 2"),
        ([HEADER, ["A", "=650*2", 8, 1]], r"Row 2: column demand is the formula '=650\*2'"),
        ([HEADER, ["A", 5, 8, datetime.date(2027, 5, 1)]], "holding_cost is the date"),
        ([HEADER, ["A", "#DIV/0!", 8, 1]], "demand is '#DIV/0!'"),
    ],
)
def test_a_refusal_names_the_cause(plan, content, cause):
    with pytest.raises(fi.InputError, match=cause):
        plan(content)


def test_a_formula_gives_its_saved_result_but_not_a_placeholder(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "items.xlsx") as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["demand", "order_cost"])
        page.write_formula(1, 0, "=650*2", None, 1300)
        page.write_formula(1, 1, "=4*2")
    assert fi.read_sheet(tmp_path / "items.xlsx").to_numpy().tolist() == [[1300, "=4*2"]]


def test_a_workbook_is_read_as_it_is_shown(plan):
    def edit(page):
        page.merge_cells("A1:D1")
        page.merge_cells("C3:C4")
        page["A3"].number_format = "000000"

    result = plan([["Plan"], HEADER, [7, 1300, 8, 0.225], ["NA", 50, None, 2]], edit=edit)
    assert list(result["sku"]) == ["000007", "NA"]
    assert list(result["order_quantity"]) == pytest.approx([304.04678, 20])


@pytest.mark.parametrize(
    ("style", "rate"), [('0.000"%"', 1.125), (r"0.0\%", 1.125), ("0%", 0.01125)]
)
def test_a_per_cent_sign_in_the_format_counts(plan, style, rate):
    def edit(page):
        page["D2"].number_format = style

    rows = [[*HEADER[:3], "holding_rate", "unit_cost"], ["A", 1300, 8, rate, 20]]
    assert plan(rows, edit=edit)["order_quantity"].item() == pytest.approx(304.04678)


@pytest.mark.parametrize("cell", ["1 Main St, Apt 2, Rear\nOhio, 43004", "\nx\n", "a, b,\nc,"])
def test_a_cell_of_several_lines_is_no_stray_quote(plan, cell):
    assert plan(CLEAN.replace("NA", f'"{cell}"'))["sku"].iloc[1] == cell


def test_lines_of_settings_above_a_table_are_not_its_header(save):
    text = "Order cost,50\nItem,Name,Sold,Paid\nA,Bolt,1,2\nB,Nut,3,4\n"
    assert list(fi.read_sheet(save(text))) == ["Item", "Name", "Sold", "Paid"]


def rewritten(path, change):
    """Pass the name and the text of each part of a workbook through `change`."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(change(name), change(text).replace('fullCalcOnLoad="1"', ""))
    return path


@pytest.mark.parametrize(
    ("cell", "read"),
    [
        ('<c r="B2" t="str"><f>C2*3</f></c>', "=C2*3"),
        ('<c t="str"><f>C2*3</f></c>', "=C2*3"),
        ('<c r="B2"><f>C2*3</f><v/></c>', "=C2*3"),
        ('<c r="B2" t="str"><f>IF(C2,"",1)</f><v></v></c>', ""),
        ('<c r="B2"><f>C2*0</f><v>0</v></c>', 0),
        ('<c r="B2" t="str"><f>"000007"</f></c>', "000007"),
    ],
)
def test_a_formula_with_no_result_is_not_a_blank(save, cell, read):
    path = rewritten(save(ROWS), lambda text: re.sub('<c r="B2".*?</c>', cell, text))
    assert fi.read_sheet(path)["demand"].tolist() == [read, 50]


def test_a_workbook_of_another_make_is_read_or_named(save):
    moved = rewritten(save(ROWS), lambda text: text.replace("workbook.xml", "book2.xml"))
    assert fi.read_sheet(moved)["demand"].tolist() == [1300, 50]
    usual = "http://schemas.openxmlformats.org/officeDocument/2006"
    for old, new, name in [
        (usual, "http://purl.oclc.org/ooxml/officeDocument", "Strict Open XML"),
        ("sheet.main+xml", "sheet.binary.macroEnabled.main", "XLSB"),
        ("[Content_Types].xml", "mimetype", "OpenDocument"),
    ]:
        path = rewritten(save(ROWS), lambda text, old=old, new=new: text.replace(old, new))
        with pytest.raises(fi.InputError, match=f"{name}.*; save it as an Excel Workbook"):
            fi.read_sheet(path)


def test_an_item_merged_over_two_rows_is_one(plan):
    def edit(page):
        for column in "ABCD":
            page.merge_cells(f"{column}2:{column}3")

    assert list(plan([*ROWS[:2], [], ROWS[2]], edit=edit)["order_quantity"]) == QUANTITIES
    rows = [[*HEADER, "vendor"], [*ROWS[1], "Acme"], [None] * 4 + ["Best"], ROWS[2]]
    with pytest.warns(UserWarning, match="Row 3: part of the merged item"):
        result = plan(rows, edit=edit)
    assert list(result["order_quantity"].dropna()) == QUANTITIES
    assert result.loc[3, "demand":"vendor"].tolist() == ["", "", "", "Best"]


def test_items_that_only_share_merged_cells_stay_apart(plan):
    def inputs(page):
        for column in "BCD":
            page.merge_cells(f"{column}2:{column}3")

    assert plan(ROWS, edit=inputs)["order_quantity"].tolist() == pytest.approx([304.04678] * 2)
    assert (
        list(plan(ROWS, edit=lambda page: page.merge_cells("A2:A3"))["order_quantity"])
        == QUANTITIES
    )


def test_the_worksheet_is_found_unless_several_could_be_it(save):
    def notes(page):
        page.parent.create_sheet("Notes", 0).append(["demand", "is per year"])

    assert len(fi.read_sheet(save(ROWS, notes))) == 2
    path = save(ROWS, lambda page: page.parent.copy_worksheet(page).delete_rows(2))
    with pytest.raises(fi.InputError, match="'Sheet', 'Sheet Copy'; name one with --worksheet"):
        fi.read_sheet(path)
    assert list(fi.read_sheet(path, worksheet="Sheet Copy")["sku"]) == ["NA"]


@pytest.mark.parametrize("content", [CLEAN, ROWS])
@pytest.mark.parametrize("unit", ["bytes", "rows", "cells"])
def test_a_sheet_beyond_a_limit_is_refused(save, monkeypatch, unit, content):
    monkeypatch.setitem(LIMITS, unit, 2)
    with pytest.raises(fi.InputError, match=f"over 2 {unit}"):
        fi.read_sheet(save(content))


def test_a_workbook_is_measured_before_it_is_unpacked(save):
    with zipfile.ZipFile(path := save(ROWS), "a") as archive:
        archive.writestr("padding", "")
        archive.getinfo("padding").file_size = LIMITS["bytes when unpacked"]
    with pytest.raises(fi.InputError, match="bytes when unpacked"):
        fi.read_sheet(path)
