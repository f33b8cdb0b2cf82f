import csv
import io
import math
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optim_core.tables import TableError, read_table
from optim_core.tables.grid import column_letters

CLEAN = "problem,PSO,Génétique\nsphere,1.5,1200.25\nackley,-0.25,3e-05\nbranin,2,7\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
HEADER = ["problem", "PSO", "Génétique"]
NUMBERS = [[1.5, 1200.25], [-0.25, 3e-5], [2, 7]]


def read(text):
    return read_table(text.encode() if isinstance(text, str) else text, "table.csv")


def numbers(table):
    columns = range(1, len(table.header))
    return [[table.number(row, column) for column in columns] for row in range(len(table.rows))]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def with_sheet_xml(change):
    saved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(data=[HEADER, ["f", 1, 2]]))) as source,
        zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            target.writestr(
                name, change(source.read(name)) if "sheet1" in name else source.read(name)
            )
    return saved.getvalue()


CELLS = [HEADER, *([name, *row] for name, row in zip("fgh", NUMBERS, strict=True))]
SAVED = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
    },
    "windows lines": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": '"' + EUROPEAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "declared": "sep=;\n" + EUROPEAN,
    "thousands": CLEAN.replace("1200.25", '"1,200.25"'),
    "european thousands": EUROPEAN.replace("1200", "1.200"),
    "french thousands": EUROPEAN.replace("1200", "1\u202f200"),
    "typeset": CLEAN.replace("-0.25", "−25%").replace("3e-05", "3×10^-5"),
    "title": "Results,,\n,,\n" + CLEAN,
    "title with commas": "Table 4, calls, mean of runs\nby Ann\n" + CLEAN,
    "title with a year": "Results, 2024\n" + EUROPEAN,
    "facts above": "Runs,30\nSeed,1\n\n" + CLEAN,
    "blank rows and columns": "".join(f",{line},,\n\n" for line in CLEAN.splitlines()),
    "units": CLEAN.replace("sphere", ",ms,ms\nsphere"),
    "wide digits": CLEAN.replace("1.5", "１．５"),
    "stray byte": CLEAN.encode().replace(b"sphere", b"sph\xe8re"),
    "footnote": CLEAN + "\nSource: ours, unpublished\n",
    "joined files": CLEAN.replace("ackley", "problem,PSO,Génétique\nackley"),
    "workbook": workbook(data=CELLS),
    "workbook with a cover": workbook(cover=[["Made by", "Ann"], ["Year", 2024]], data=CELLS),
    "workbook of text": workbook(data=[line.split(";") for line in EUROPEAN.splitlines()]),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_alike_however_it_was_saved(way):
    table = read(SAVED[way])
    assert (table.header, numbers(table)) == (HEADER, NUMBERS)


@pytest.mark.parametrize(
    ("page", "names"),
    [("cp1253", ["Συνάρτηση", "Γενετικός αλγόριθμος"]), ("cp1251", ["Функция", "Рой частиц"])],
)
def test_other_alphabets_in_their_windows_code_page(page, names):
    table = read(f"{';'.join(names)}\nf;1,5\n".encode(page))
    assert table.header == names
    assert f"{page} (a guess" in table.description


def test_the_description_says_what_was_detected():
    description = read(("My results\n\n" + EUROPEAN).encode("utf-16")).description
    for fact in ["UTF-16", "semicolons", "decimal commas", "3 rows", "row 3", "'My results'"]:
        assert fact in description


def test_cells_are_named_as_in_the_file():
    table = read("Title\n\n,problem,,A,B\n,f,,1,2\n\n,g,,3,oops\n")
    assert table.cell_name(0, 1) == "D4"
    with pytest.raises(TableError, match="Cell E6 holds 'oops', which is not a number"):
        table.number(1, 2)
    assert [column_letters(c) for c in (0, 25, 26, 701, 702)] == ["A", "Z", "AA", "ZZ", "AAA"]


def test_without_a_header_no_row_is_lost():
    table = read("5.1,3.5,setosa\n4.9,3.0,setosa\n6.3,3.3,virginica\n")
    assert table.header == ["Column A", "Column B", "Column C"]
    assert table.number(0, 0) == 5.1
    assert "no header" in table.description


@pytest.mark.parametrize("header", ["Function,1,2", ",1,2", "x,1,auto", "0,1,2"])
def test_a_header_may_hold_numbers(header):
    assert read(f"{header}\nf,5,6\ng,7,8\n").rows == [["f", "5", "6"], ["g", "7", "8"]]


def test_row_names_as_r_writes_them():
    table = read('"A" "B"\n"f" 1 2\n"g" 3 4\n')
    assert (table.header[1:], numbers(table)) == (["A", "B"], [[1, 2], [3, 4]])


def test_empty_and_infinite_cells():
    table = read("problem,A,B,C\nf,,NA,-\ng,inf,-∞\n")
    assert numbers(table) == [[None, None, None], [math.inf, -math.inf, None]]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("p,A\nf,1.234\n", 1.234),
        ("p\tA\nf\t1.234\ng\t2.000\n", 1.234),
        ("p;A;B\nf;1.234;0,5\n", 1234),
        ("p;A;B\nf;1,234;0,5\n", 1.234),
        ('p,A,B\nf,"1,234",0.5\n', 1234),
        ("p;A;B\nf;1,234;0.5\ng;2,5;0.7\n", 1.234),
        (workbook(data=[["p", "A", "B"], ["f", 1.234, "0,5"]]), 1.234),
    ],
    ids=range(7),
)
def test_other_cells_settle_what_a_mark_means(text, value):
    assert read(text).number(0, 1) == value


@pytest.mark.parametrize("text", ["p;A\nf;1.234\n", 'p,A\nf,"1,234"\n', "p\tA\nf\t1.234\ng\t987\n"])
def test_an_ambiguous_number_is_refused(text):
    with pytest.raises(TableError, match=r"Cell B2 .* may mean 1\.234 or 1234"):
        read(text).number(0, 1)


@pytest.mark.parametrize("text", ["1_000", "1.2.3", "12,34,5", "0x10", "1e", "12 ms", "1e5%"])
def test_what_only_resembles_a_number_is_refused(text):
    with pytest.raises(TableError, match="not a number"):
        read(f"p;A\nf;1\ng;{text}\n").number(1, 1)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \n,,\n", "empty"),
        (b"a,b,c\n", "no rows of data"),
        (b'a,b\nf,1\n"g,2\nh,3\n', "Row 3 has a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        (CLEAN.encode("utf-16")[:-1], "damaged"),
        (b"," * 5000 + b"\n" * 5000, "more than 2,000,000 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files_name_the_cause(data, cause):
    with pytest.raises(TableError, match=cause):
        read(data)


def test_a_workbook_that_unpacks_to_too_much_is_refused():
    data = with_sheet_xml(lambda xml: xml + b" " * 65_000_000)
    assert len(data) < 1_000_000
    with pytest.raises(TableError, match="unpacks to 65 MB"):
        read(data)


def test_a_far_off_cell_does_not_fill_the_memory():
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    with pytest.raises(TableError, match="more than 2,000,000 cells"):
        read(with_sheet_xml(lambda xml: xml.replace(b"</sheetData>", far)))


@given(st.lists(st.floats(allow_nan=False), min_size=2, max_size=6), st.sampled_from(",;\t"))
def test_every_float_keeps_its_digits(values, separator):
    mark = "," if separator == ";" else "."
    text = io.StringIO()
    rows = [["problem", "A"], *(["f", repr(value).replace(".", mark)] for value in [*values, 0.5])]
    csv.writer(text, delimiter=separator).writerows(rows)
    assert numbers(read(text.getvalue())) == [[value] for value in [*values, 0.5]]


@given(st.binary(max_size=40) | st.text('a1,;.\t"\n -', max_size=40).map(str.encode))
def test_any_bytes_give_a_rectangle_or_a_table_error(data):
    try:
        table = read(data)
    except TableError as error:
        assert str(error).endswith(".")
    else:
        assert {len(row) for row in table.rows} == {len(table.header)}
        assert table.description


def test_the_slow_libraries_are_not_loaded_at_start():
    code = "import sys, optim_core.tables, optim_core.cli.stats; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "optim_core.tables" in loaded.split()
    assert not {"pandas", "scipy.stats", "openpyxl"} & set(loaded.split())
