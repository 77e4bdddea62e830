import io
import sys
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import mcref as mc
from mcref.cli.reading import Column, Hints, text
from tests.support import near

NUMBERED = "".join(f"{i},{i + 10}\n" for i in range(1, 12))


def read(content, **hints):
    data = content.encode() if isinstance(content, str) else content
    real, sys.stdin = sys.stdin, io.TextIOWrapper(io.BytesIO(data))
    try:
        column = Column("-", Hints(**hints))
        return list(column), column
    finally:
        sys.stdin = real


@given(
    values=st.lists(
        st.integers(-(10**6), 10**6).map(lambda k: (k + 0.5) / 8), min_size=2, max_size=6
    ),
    encoding=st.sampled_from(
        ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
    ),
    delimiter=st.sampled_from([",", ", ", ";", "\t", " ", "   ", "|"]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n", "\n\n"]),
    title=st.sampled_from(
        [[], ["Results of run 12, March"], ["Results", ""], ["# made by a script"]]
    ),
    flags=st.tuples(*[st.booleans()] * 4),
)
def test_every_way_of_saving_a_table_gives_its_values(
    values, encoding, delimiter, end, title, flags
):
    comma, quoted, header, last_end = flags
    comma &= quoted or "," not in delimiter
    rows = [["Run", "Co\xfbt", "note"]] * header
    rows += [
        [str(i), str(x).replace(".", "," if comma else "."), "ok"] for i, x in enumerate(values, 1)
    ]
    lines = [delimiter.join(f'"{cell}"' if quoted else cell for cell in row) for row in rows]
    content = end.join([*title, *lines]) + end * last_end
    assert read(content.encode(encoding), column="CO\xdbT" if header else "2")[0] == values


@pytest.mark.parametrize(
    "content, hints, values",
    [
        ("1.5\n-2e1\n+.5", {}, [1.5, -20, 0.5]),
        ("wait time\n1,5\n2,25\n", {}, [1.5, 2.25]),
        ("1,5\n2\n3,25\n", {}, [1.5, 2, 3.25]),
        ("1,05\n2,50\n", {}, [1.05, 2.5]),
        ("1,5\n2,25\n", {"decimal": "comma"}, [1.5, 2.25]),
        ("1,5\n2,25\n", {"delimiter": "comma", "column": "2"}, [5, 25]),
        ("a,b\n1,5\n2,25\n", {"column": "B"}, [5, 25]),
        ('"","x"\n"1",0.5\n"2",NA\n"3",2\n', {}, [0.5, 2]),
        ('"x" "y"\n"1" 0.5 7\n"2" 1.5 8\n', {"column": "x"}, [0.5, 1.5]),
        (",0\n0,1.5\n1,2.5\n", {}, [1.5, 2.5]),
        ("# x y\n1.0e+00 2.0e+00\n3.0e+00 4.0e+00\n", {"column": "y"}, [2, 4]),
        ("My results\nvalue\n1\n2\n", {}, [1, 2]),
        ("Results;;\n;;\nname;cost;\na;1.234,5;\nb;2;\n", {}, [1234.5, 2]),
        ("name;cost\na;1,234\nb;2,500\n", {}, [1.234, 2.5]),
        ("name,cost\na,1.5,\nb,2,\n", {}, [1.5, 2]),
        ('name,cost\n"a\nb","1,234.5"\nc,"2,000"\n', {}, [1234.5, 2000]),
        ("cost\n1\xa0234,5\n\u22122\n", {}, [1234.5, -2]),
        ("sep=;\na,b;c\nx;1\ny;2\n\x1a", {}, [1, 2]),
        ("name,2020,2021\na,1,2\nb,3,4\n", {"column": "2021"}, [2, 4]),
        ("1,2\n3,4\n5,6\n", {"header": True, "delimiter": ",", "column": "2"}, [4, 6]),
        ("junk 1 2\n1.0D+01\n2\n", {"skip": 1, "header": False}, [10, 2]),
        ("NA\n1\n2\n", {}, [1, 2]),
        ("\u0446\n1\n2\n".encode("cp1251"), {"encoding": "cp1251", "column": "\u0426"}, [1, 2]),
        ("x\n" + "1\n" * 600 + "2,5\n", {}, [1] * 600 + [2.5]),
        ("cost\n1 234,50\n2 345,25\n", {}, [1234.5, 2345.25]),
        ("x\n1 0.5\n2 1.5\n", {}, [0.5, 1.5]),
        ("0\n0.5\n1.5\n-1.5\n", {}, [0, 0.5, 1.5, -1.5]),
        ("a 1,5\nb 2,5\n", {"decimal": "comma"}, [1.5, 2.5]),
        ("a 1,5\nb 2,5\n", {"delimiter": "comma"}, [5, 5]),
        ("name,x\nrun 1,5\nrun 2,7\n", {}, [5, 7]),
        ("x\n1 250\n2 300\n", {"delimiter": "none"}, [1250, 2300]),
        ("x\n1 250\n2 300\n", {"delimiter": "space", "column": "2"}, [250, 300]),
        ("x,note\n" + "7,\n" * 600 + "8,late\n", {}, [7] * 600 + [8]),
        ("kind,x\nmean,1\nmax,2\nmean,3\n", {}, [1, 2, 3]),
    ],
)
def test_files_that_can_be_read(content, hints, values):
    assert read(content, **hints)[0] == values


@pytest.mark.parametrize(
    "content, hints, message",
    [
        ("", {}, "no data"),
        ("# run 1\n# took 2 s\n", {}, "only comment lines"),
        ("lp,mu\n# 0.9, 1.1\n", {}, "no number up to line 1"),
        ("value\n", {}, "no number up to line 1"),
        ("x\nNA\n", {"header": True}, "1 missing"),
        ("x\n1\n\n2\noops\n3\n", {}, "line 5: 'oops' is not a number"),
        ("x\noops\n1\n2\n", {}, "line 2: 'oops' is not a row of numbers"),
        ("x\noops\n1\n2\n", {"column": "x"}, "line 2: 'oops'"),
        ("1.2.3\n1\n2\n", {}, "line 1: '1.2.3'"),
        ("x\n1\ninf\n", {}, "line 3"),
        ("x\n1\n1e999\n", {}, "too large"),
        ("x\n1\n1_0\n", {}, "line 3"),
        ("x\n1.5\n2,5\n3.5\n", {}, "line 3.*decimal point"),
        ("x\n1.5\n2,500\n3.5\n", {}, "line 3.*--decimal"),
        ("x\n1,234\n2,500\n", {}, "line 2.*--decimal"),
        ("1,5\n2,25\n", {}, "one number or 2 columns"),
        ("a,b\n1,2\n3,4\n", {}, "several columns hold numbers: give --column, one of 'a', 'b'"),
        ("a,b\n1,2\n3,4\n", {"column": "c"}, "no column is called 'c'"),
        ("a,A \n1,2\n3,4\n", {"column": "\uff41"}, "several columns are called"),
        ("a,b\n1,2\n3\n4,5\n6,7\n", {"column": "a"}, "line 3 has 1 cell"),
        ("a,b\n1,2,5\n2,3,5\n", {"column": "b"}, "line 1 has 2 name"),
        ("a,b\n1,2\n3,4\na,b\n5,6\n", {"column": "b"}, "line 4: 'b'"),
        ("oops,3.5\n1,2.5\n3,4.5\n", {"column": "2"}, "--header or --no-header"),
        ("0,1\n1.5,2.5\n3.5,4.5\n", {"column": "2"}, "--header or --no-header"),
        ("day,x\na,1\nb,2\nTotal,3\n", {}, "line 4 looks like a row of totals"),
        ("day,x\na,1\nb,2\nTotal cost,3\nMax,2\n", {}, "line 4 looks like a row of totals"),
        ("day,x\na,1\nb,2\nc,4\n,7\n", {}, "line 5 looks like a row of totals"),
        ('"","x"\n"1",TRUE\n"2",FALSE\n', {}, "no column holds numbers"),
        ("run,cost\n1,$5\n2,$7\n", {}, "counts the rows"),
        ("name,2024\na,1.5\nb,2.5\nc,3.5\n", {}, "--header or --no-header"),
        ("0\n" + "0.5\n-0.5\n" * 5, {}, "--header or --no-header"),
        ("#DIV/0!\n2.5\n3.5\n", {}, "line 1: '#DIV/0!' is not a number"),
        ("Seed,42\nid,cost\na,1\nb,2\n", {"column": "cost"}, "give --skip 1"),
        ("a 1,5\nb 2,5\n", {}, "could have a decimal comma"),
        ("2024-01-01 10:00 1,5\n2024-01-01 10:01 2,5\n", {}, "could have a decimal comma"),
        ("x\n" + "".join(f"{i} 250\n" for i in range(1, 12)), {}, "could start with a row number"),
        ("x\n1 100.5\n2 200.5\n3 350.5\n", {}, "line 2.*row number: give --delimiter space"),
        ("Results\n" + NUMBERED, {}, "line 2.*row number: give --delimiter comma"),
        ("$12\n1\n3\n", {}, r"line 1: '\$12' is not a number"),
        ("< 0.1\n1\n3\n", {}, "line 1: '< 0.1' is not a number"),
        ("i,x\n" + "7,\n" * 600 + "7,2.5\n", {}, "from line 602 two columns hold numbers"),
        ("Kosten, EUR\n1,5\n2,5\n", {}, "--delimiter none"),
        ('x,note\n1,"open\n2,a\n', {}, "line 2 opens a quotation"),
        ("a,b\nx,y\n", {"header": True, "delimiter": ","}, "no column holds numbers"),
        (b"PK\3\4...", {}, "spreadsheet"),
        (b"1\n2\0\n3\n4\n", {}, "zero byte"),
        (b"1\n\xff\n", {"encoding": "utf-8"}, "not valid utf-8"),
        ("1\n2\n", {"encoding": "rot13"}, "--encoding"),
        ("1\n2\n", {"delimiter": "ab"}, "--delimiter"),
        ("1" * (text.LONGEST_LINE + 1), {}, "at most 1,000,000"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_what_cannot_be_read_is_named(content, hints, message):
    with pytest.raises(ValueError, match=message):
        read(content, **hints)


COMMENTS = ["# run 1", "#tuned", "# 0.9, 1.1", "# a,b", '# said "hi', '#said "hi', "  # x;y", "#"]


@given(
    comments=st.lists(st.tuples(st.integers(0, 5), st.sampled_from(COMMENTS)), max_size=6),
    table=st.sampled_from(["lp,mu", "lp;mu", "lp\tmu", "lp mu", "mu"]),
    header=st.booleans(),
    by_name=st.booleans(),
)
def test_comment_lines_anywhere_change_nothing(comments, table, header, by_name):
    values = [1.5, 2.25, -3.5, 4.75]
    lines = [table] * header + [table.replace("lp", "-7.5").replace("mu", str(x)) for x in values]
    for place, comment in comments:
        lines.insert(place, comment)
    column = "mu" if header and by_name else "1" if table == "mu" else "2"
    assert read("\n".join(lines), column=column)[0] == values


def test_a_file_as_stan_writes_it():
    rows = "".join(f"-7.{k},{k}.5\n" for k in range(600))
    content = "# id = 1\n" * 700 + f"lp,mu\n# tuned\n# 0.9, 1.1\n{rows}# \n#  took 2 s\n"
    values, column = read(content, column="mu")
    assert values == [k + 0.5 for k in range(600)]
    assert column.notes() == ["passed over 704 comment line(s)"]


@pytest.mark.parametrize(
    "content, hints, values, missing",
    [
        ("# run 1\nx\n#N/A\n1\n# tuned\n#n/a\n2\n", {}, [1, 2], 2),
        ("a,b\n#N/A,1\n2,3\n#4,5\n", {"column": "b"}, [1, 3], 0),
        ("colour,x\n#ff0000,1.5\n# so far\nred,2.5\n#00ff00,NA\n", {}, [1.5, 2.5], 1),
        ("id,x\n#1,1.5\n#2,2.5\n# done\n", {}, [1.5, 2.5], 0),
        ("#,x\n1,1.5\n2,2.5\n", {"column": "x"}, [1.5, 2.5], 0),
        ("# run 1\n# x y\n# in metres\n1 2\n3 4\n", {"column": "y"}, [2, 4], 0),
        ("Run 12\n# x y z\n1 2 3\n3 4 5\n", {"column": "y"}, [2, 4], 0),
        ("# x y\n1 2\n3 4\n", {"header": True, "column": "2"}, [2, 4], 0),
        ("# id,x\n#7,1.5\n#8,NA\na,2.5\n", {"header": True, "column": "2"}, [1.5, 2.5], 1),
        ("# run\nx\n1\n2\n", {"header": True}, [1, 2], 0),
        ("# run\n1\n2\n", {"header": False}, [1, 2], 0),
    ],
)
def test_what_starts_with_a_hash_and_is_no_comment(content, hints, values, missing):
    found, column = read(content, **hints)
    assert (found, column.missing) == (values, missing)


@pytest.mark.parametrize("before", [0, 3, 549])
@pytest.mark.parametrize("row", ['"{}",1', '{},"1"'])
def test_a_cell_too_large_for_csv_is_named_by_its_size(before, row):
    def table(size):
        return "note,x\n" + "a,1\n" * before + row.format("y" * size) + "\nb,1\nc,1\n"

    assert read(table(131_072), column="x")[0] == [1] * (before + 3)
    with pytest.raises(ValueError, match=f"line {before + 2} has a cell of 131,073 characters"):
        read(table(131_073), column="x")


def test_a_long_line_of_short_quoted_cells_is_read():
    row = '"a",' * 40_000
    assert read(f"{row}x\n{row}1\n{row}2\n", column="x")[0] == [1, 2]


def test_each_option_settles_whether_rows_are_numbered():
    content = "Results\n" + NUMBERED
    assert read(content, delimiter="comma", column="2")[0] == list(range(11, 22))
    for hint in ({"delimiter": "none"}, {"decimal": "comma"}):
        assert read(content, **hint)[0][:2] == [1.11, 2.12]
    assert read("x\n" + "".join(f"{i},5\n" for i in range(20)))[0] == [i + 0.5 for i in range(20)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_line_ends_and_letters_split_between_reads(monkeypatch, encoding):
    monkeypatch.setattr(text, "_CHUNK", 5)
    values, column = read("d\xe9j\xe0\r\n1\r\n22\r\n333\r\n4\r\n".encode(encoding))
    assert values == [1, 22, 333, 4] and column.notes() == ["read the column 'd\xe9j\xe0'"]


@pytest.mark.parametrize(
    "content, note",
    [
        ("1\n2\n", "found no header: line 1 is data"),
        ("id;cost\na;1.234\nb;999\n", "if they group thousands"),
        ("id;cost\na;1,234\nb;999\n", "if they group thousands, give --decimal point"),
        ("x\n1 250\n1 300\n", "took '1 250' to have a thousands separator"),
        ('cost,note\n1,"a\n2,b"\n3,c\n', "1 quoted cell(s) that run over several lines"),
    ],
)
def test_a_reading_that_could_be_wrong_is_noted(content, note):
    assert note in " ".join(read(content)[1].notes())


def test_the_command_reports_what_it_passed_over(run):
    Path("a.csv").write_text("A title here\n\nid;cost\n1;1,5\n2;\n3;NA\n4;2,5\n")
    found = run("summarize a.csv --column COST")
    assert found.out == f"{mc.summarize([1.5, 2.5])}\n2 missing cell(s) left out\n"
    assert all(
        note in found.err for note in ("line(s) 1 as a title", "1 blank row", "commas as decimal")
    )
    median = run("summarize a.csv --column 2 -q .5 --json --plot a.svg").data
    assert (median["value"], median["missing"], median["interval"]) == (near(2), 2, [None, None])
    assert "Histogram" in Path("a.svg").read_text("utf-8")
    assert run("summarize none.csv")[::2] == (
        2,
        "mcref: error: cannot read none.csv: No such file or directory\n",
    )
