import bz2
import csv
import gzip
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apexgraph.errors import InputError
from apexgraph.importers.text import limits
from apexgraph.importers.text.table import read_rows, read_table
from apexgraph.reports.tables import write_table

CLEAN = 'id,mz,name\n007,181.0707,"2,3-Butanediol"\n1E5,1195.08,Caféine\n'
EUROPEAN = "id;mz;name\n007;181,0707;2,3-Butanediol\n1E5;1.195,08;Caféine\n"


def contents(path):
    table = read_table(path, ["mz"])
    return table.raw(table.require("id")), table.numbers(table.require("m/z")).tolist(), table.texts(2)


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


SPELLINGS = {
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "gbk"]},
    "semicolons": EUROPEAN,
    "sep line": "sep=;\n" + EUROPEAN,
    "tabs with decimal commas": EUROPEAN.replace(";", "\t"),
    "spaces": 'id mz name\n007 181.0707 "2,3-Butanediol"\n1E5  1195.08 Caféine\n',
    "CR": CLEAN.replace("\n", "\r"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "titles": "Liver study\nExported,today\n\n" + CLEAN,
    "blank rows and comments": CLEAN.replace("\n", "\n,,\n\n# checked\n"),
    "case and spaces": CLEAN.replace("id,mz,name", " ID , M/Z ,Name ").replace("007,", " 007 , "),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "joined files": CLEAN.replace("\n1E5", "\nid,mz,name\n1E5"),
    "unquoted comma in a name": CLEAN.replace('"', ""),
    "guarded id": CLEAN.replace("007", '="007"'),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "zip": zipped({"table.csv": CLEAN}),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_reads_as_the_clean_file(file, spelling):
    expected = ["007", "1E5"], [181.0707, 1195.08], ["2,3-Butanediol", "Caféine"]
    assert contents(file(SPELLINGS[spelling])) == expected


def test_a_workbook_is_read_from_the_sheet_with_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "by the lab"])
    for row in [["A title"], [], ["id", "mz", "name"], ["007", 181.0707, "a"], [8, 1.234, None]]:
        (book["Peaks"] if "Peaks" in book else book.create_sheet("Peaks")).append(row)
    book.save(tmp_path / "book.xlsx")
    assert contents(tmp_path / "book.xlsx") == (["007", "8"], [181.0707, 1.234], ["a", ""])


@pytest.mark.parametrize("text", ["mz\trt\nF1\t100.5\t3\nF2\t101.5\t4\n", "mz,rt,\n1,100.5,3\n2,101.5,4\n"])
def test_row_names_without_a_heading_do_not_shift_the_columns(file, text):
    table = read_table(file(text))
    assert table.numbers(table.require("mz")).tolist() == [100.5, 101.5]


def test_lines_are_those_of_the_file(file):
    table = read_table(file('Title\n\nid,mz,name\n1,2.5,"two\nlines"\n\n2,x,b\n'), ["mz"])
    assert table.lines == [4, 7]
    with pytest.raises(InputError, match="line 7: 'x' in column 'mz' is not a number"):
        table.numbers(1)


def test_a_stray_quote_swallows_no_rows(file):
    table = read_table(file('id\tname\tmz\n1\t"a\t1.5\n2\tb\t2.5\n3\tc"\t3.5\n'))
    assert table.numbers(2).tolist() == [1.5, 2.5, 3.5]


def test_our_own_guarded_cells_read_back(tmp_path):
    names = ["=1+1", "-H2O", "@x", "5'-AMP"]
    write_table(pd.DataFrame({"name": names, "n": range(4)}), tmp_path / "out.tsv")
    assert read_table(tmp_path / "out.tsv").texts(0) == names


def test_one_column_is_not_split(file):
    assert read_rows(file("C6 H12 O6\n\nC5 H10 O5\n")) == [(1, ["C6 H12 O6"]), (3, ["C5 H10 O5"])]
    assert read_table(file("mz\n100,5\n200,25\n")).numbers(0).tolist() == [100.5, 200.25]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        ("id,mz,name\n", "line 1: the table has a header but no rows"),
        ("id\tmz\tname\n1\t1,234\ta\n", "line 2: '1,234' in column 'mz' may have decimals or thousands"),
        ("id,mz,name\n1,2.5,a\n2,3,5,6\n3,4.5,c\n", "line 3: this row has 4 cells, but the header has 3"),
        ('id,mz,name\n1,2.5,"a\n2,3.5,b\n', "line 2: a quotation mark is left open"),
        ("id,mz,mz\n1,2.5,3.5\n", "two columns are named 'mz'"),
        (gzip.compress(CLEAN.encode())[:-12], "cannot unpack"),
        (zipped({"a": "1", "b": "2"}), "holds 2 files"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "Save it as .xlsx"),
        (bytes(range(256)) * 4, "not a text file"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(file, content, cause):
    with pytest.raises(InputError, match=cause):
        contents(file(content))


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lambda data: zipped({"a.csv": data})])
def test_the_unpacked_size_is_limited(file, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    with pytest.raises(InputError, match="which is the limit"):
        read_table(file(pack(b"1,2\n" * 10_000)))


def test_the_rows_are_limited(file):
    with pytest.raises(InputError, match="limit of 5,000,000 rows"):
        read_table(file("1\n" * (limits.MAX_ROWS + 1)))


def test_a_workbooks_entities_are_not_expanded(tmp_path, file):
    book = openpyxl.Workbook()
    book.active.append(["id", "mz"])
    book.active.append([1, 77])
    book.save(tmp_path / "plain.xlsx")
    with zipfile.ZipFile(tmp_path / "plain.xlsx") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = b'<!DOCTYPE w [<!ENTITY e "99">]>' + members[sheet].replace(b">77<", b">&e;<")
    with pytest.raises(InputError, match="EntitiesForbidden"):
        read_table(file(zipped(members), "entity.xlsx"))


@settings(derandomize=True, max_examples=120, deadline=None, database=None)
@given(
    rows=st.lists(
        st.tuples(
            st.from_regex(r"[0-9A-F]{1,18}", fullmatch=True),
            st.integers(500_000, 20_000_000),
            st.text('abé ,;"()-1', max_size=12).map(lambda text: f"x{text}x"),
        ),
        min_size=1,
        max_size=6,
    ),
    dialect=st.sampled_from([",.", ";,", ";.", "\t.", "\t,"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", "Results of the run\n\n"]),
)
def test_any_table_reads_back(tmp_path_factory, rows, dialect, encoding, ending, title):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=dialect[0], lineterminator=ending)
    writer.writerow(["id", "mz", "name"])
    writer.writerows((id_, f"{mz / 1e4:.4f}".replace(".", dialect[1]), name) for id_, mz, name in rows)
    path = tmp_path_factory.getbasetemp() / "any-table.txt"
    path.write_bytes((title + text.getvalue()).encode(encoding))
    ids, mz, names = map(list, zip(*rows, strict=True))
    assert contents(path) == (ids, [value / 1e4 for value in mz], names)
