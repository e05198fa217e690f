import itertools

import pytest

from lca.errors import InvalidRequestError
from tests.formats.loading import edges, load, refused, weighted

NAMES = edges(("Zoë", "bo"), ("bo", "cy"))
NUMBERS = edges((1, 2), (2, 3))


@pytest.mark.parametrize("mark", [",", ";", "\t", "|", " ", ", ", " ; "])
def test_what_a_spreadsheet_does_to_a_table_changes_nothing(mark):
    table = [["id", "To", "FROM", "Weight"], ["1", "bo", "Zoë", "2"], ["2", "cy", "bo", "0.5"]]
    ways = itertools.product(["", '"'], ["", "Pairs for March\n", "Pairs, as of May 3\n\n"], ["\n", "\r\n\r\n", "\r"])
    for (quote, title, end), encoding in zip(ways, itertools.cycle(["utf-8-sig", "utf-16", "cp1252", "utf-8"])):
        content = title + end.join(mark.join(quote + cell + quote for cell in row) for row in table)
        graph = load(content.encode(encoding))
        assert graph.weights == weighted(("Zoë", "bo", 2), ("bo", "cy", 0.5)), content
        assert "'id' was not used" in graph.notes
        assert ("title" in graph.notes) == bool(title)
        assert ("option encoding" in graph.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "content",
    [
        "1\t2\n2  3\n",
        "  1 \t 2 \n\n 2 3",
        "# one\n% two\n// three\n1 2 # four\n#5 6\n2 3\n",
        "1,2,\n,,\n2,3,\n",
        ",1,2\n,2,3\n",
        "1\t\t2\n2\t\t3\n",
        "sep=;\n1;2\n2;3\n",
        "1 2\n2 3\n\x1a",
        "mentor,pupil\n1,2\n2,3\n",
        "Pairs, March\n\nmentor,pupil\n1,2\n2,3\n",
        "Pairs for March\n1 2\n2 3\n",
        "source,target\n1,2\n\ufeffsource,target\n2,3\n",
        ",0,1\n0,1,2\n1,2,3\n",
        '"","V1","V2"\n"1",1,2\n"2",2,3\n',
        "# time source target\n77 1 2\n78 2 3\n",
        "| a | b |\n|---|---|\n| 1 | 2 |\n| 2 | 3 |\n",
        "1 2 {'name': 'a, b'}\n2 3\n",
        "1\t2 # one\n2\t3\n",
        "Pairs for March, 2024\nmentor,pupil\n1,2\n2,3\n",
        "year,from_account,to_account\n2020,1,2\n2021,2,3\n",
        "a,b,valid_from,valid_to\n1,2,2001,2005\n2,3,2002,2009\n",
        "source_id,source_name,target_name,target_id\n1,a,b,2\n2,b,c,3\n",
        '"from" "to"\n"1" 1 2\n"2" 2 3\n',
        "1,2,2024-01-01 10:00\n2,3,2024-01-02 11:00\n",
    ],
)
def test_a_layout_of_integers_gives_the_same_edges(content):
    graph = load(content)
    assert (graph.weights, graph.vertices) == (dict.fromkeys(NUMBERS, 1), {1, 2, 3})


@pytest.mark.parametrize(
    "content",
    [
        "Pairs, March\nsource,target\nZoë,bo\nbo,cy\n",
        "Mentor pairs\nsource target\nZoë bo\nbo cy\n",
        "Pairs;;\n;;\nnode_1;node_2;\nZoë;bo;\nbo;cy;\n",
        ",mentor,pupil\n0,Zoë,bo\n1,bo,cy\n",
        ",mentor,pupil\n5,Zoë,bo\n9,bo,cy\n",
        '"mentor"\t"pupil"\n"4"\t"Zoë"\t"bo"\n"9"\t"bo"\t"cy"\n',
        "airline,source airport,destination airport\nX,Zoë,bo\nX,bo,cy\n",
        "Flights from Paris, flights to Paris\nsource,target\nZoë,bo\nbo,cy\n",
        "Exported on,May 3\nnode1,node2\nZoë,bo\nbo,cy\n",
        "subject,predicate,object\nZoë,knows,bo\nbo,knows,cy\n",
        "person1,person2,start,end\nZoë,bo,2001,2005\nbo,cy,2002,2009\n",
        "source,target\nZoë,bo\nSource,Target\nbo,cy\n",
        "Zoë,bo,red;blue\nbo,cy,red;green\n",
        "mentor,pupil,since\nZoë,bo,2020\nbo,cy,2021\n",
        "Zoë\u00a0, bo\n bo ,cy\n",
        'source,note,target\nZoë,"two\nlines",bo\nbo,,cy\n',
    ],
)
def test_a_layout_of_names_gives_the_same_edges(content):
    assert load(content).edges == NAMES


def test_labels_are_kept_as_written():
    labels = ["007", "-0", "+7", "7.0", "1e3", "NA", "null", "nan", "C#", "#tag", "a b", "o'k", '5" disk', str(2**63)]
    labels += [7, -7, 2**63 - 1, -(2**63)]
    assert load("source,target\n" + "".join(f"{v},hub\n" for v in labels)).vertices == {*labels, "hub"}


@pytest.mark.parametrize(("inner", "mark"), [("|", ","), (";", ","), (",", "|"), ("|", " "), (",", " "), (",", "\t")])
def test_a_sign_that_every_label_has_does_not_split_the_columns(inner, mark):
    a, b, c = (f"db{inner}{name}" for name in "abc")
    assert load(f"{a}{mark}{b}\n{b}{mark}{c}\n").edges == edges((a, b), (b, c))


@pytest.mark.parametrize(
    "rows",
    [
        [("src_a", "dst_a"), ("src_b", "dst_b")],
        [("North Gate", "Old Mill"), ("Old Mill", "Pier"), (7, 8)],
    ],
)
def test_labels_that_resemble_a_header_or_a_title_are_edges(rows):
    assert load("".join(f"{u},{v}\n" for u, v in rows)).edges == edges(*rows)


def test_a_sign_that_some_labels_have_does_not_split_the_columns():
    assert load("ada bo\nbo x?y=1,2\n").edges == edges(("ada", "bo"), ("bo", "x?y=1,2"))
    assert load("Old Mill\t{x}\nada\tbo\n").edges == edges(("Old Mill", "{x}"), ("ada", "bo"))


def test_three_edges_under_a_header_are_not_taken_for_a_matrix():
    assert load("source,target,weight\n0,1,5\n2,0,4\n2,3,0\n").weights == weighted((0, 1, 5), (0, 2, 4), (2, 3, 0))


def test_a_name_far_down_a_file_of_integers_changes_no_other_label():
    graph = load("".join(f"{i} {i + 1}\n" for i in range(100_000)) + f"{10**18} 007\n007 x\n")
    assert graph.vertices == {*range(100_001), 10**18, "007", "x"}
    assert "'x' on line 100002" in graph.notes


def test_a_clean_file_has_no_notes():
    assert load("1 2\n2 3\n").report.notes == load("source,target\na,b\n").report.notes == []


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("a,b\n1,2\n", "header=false"),
        ("ada,bo\nbo,cy\n", "header=true"),
        ("a;b,c\nd;e,f\n", "option delimiter"),
        ("1 2 9\n2 3 8\n", "column 3 was not used"),
        ("4 3\n0 1\n1 2\n2 3\n", "could count the vertices"),
        ("1,2\n#2,3\n", "skipped as comments"),
        ("#DIV/0!,2\n2,3\n", "line 1 were skipped as comments"),
        ("0,1\nada,bo\nbo,cy\n", "header=true"),
        ("target,weight,year\n1,2,2020\n", "'target' and 'year' were taken"),
        ("db|a,db|b\ndb|c,db|d\n", "option delimiter"),
        ("source,target\na,b\nb,c\n\nMade by Ada, 2024\n", "Line 5 stands apart"),
        ('source\ttarget\tnote\na\tb\t"\nb\tc\t"\n', "quote on line 2"),
        ("source,target\n1,2\n#tag,2\n", "read as edges"),
        ("ada,bo\nAda.,cy\n", "look alike"),
        ("Zo\xeb,bo\nZoe\u0308,cy\n", "look alike"),
        ("1,2,\n" * 300 + "3,4,5\n", "Line 301 has a value"),
        ("1.0,2.0\n", "kept as text"),
        ("1,2\n2,3\nTotal,2\n", "'Total' on line 3"),
        ("# Graph\n# Nodes: 4 Edges: 5\n1\t2\n", "may be cut short"),
        ("a b\n".encode("utf-16-le") * 4, "option encoding"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_guess_or_a_doubt_is_noted(content, note):
    assert note in load(content).notes


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("a,b\nb,\n", 2, "empty end"),
        ('source,target\r\n\r\n"",b\r\n', 3, "empty end"),
        ("1\t\t5\n2\t3\t5\n", 1, "empty end"),
        ('source,target\n"a\nb",c\nd\n', 4, "1 field"),
        ("1 2\r2 3\r3", 3, "1 field"),
        ("1 2\n" * 300_000 + "3\n", 300_001, "1 field"),
        ("source,target\nMill, Old,Pier\n", 2, "3 fields, and the header has 2"),
        ("source,target,weight\na,b,1\nb,c\n", 3, "2 fields"),
        ("ada bo\nbo cy\nOld Mill ada\n", 3, "3 fields"),
        ("New York Boston\nLos Angeles Denver\n", 1, "part of a name"),
        ("source,target,weight\na,b,1\nb,c,heavy\n", 3, "'heavy'"),
        ("source,target,weight\na,b,nan\n", 2, "not a finite number"),
        ("source,target,weight\na,b,1e999\n", 2, "not a finite number"),
        ("source,target,weight\na,b,\n", 2, "empty weight"),
        ('source,target,weight\na,b,"1,500"\n', 2, "thousands"),
        ("source;target;weight\na;b;1,5\nb;c;1.500\n", 3, "thousands"),
        ("1 2 {'weight': 'x'}\n", 1, "'x'"),
        ('a,b\n"c,d\ne,f\n', 2, "never closed"),
        ("ada,bo\nsource,target\nzed,bo\n", 2, "looks like a header"),
        ("0 1 1\n1 0 0\n1 0 0\n", 1, "adjacency matrix"),
        ("1: 2\n2: 3\n", 1, "adjacency list"),
        ("(1, 2)\n(2, 3)\n", 1, "brackets"),
        ("1 -> 2\n2 -> 3\n", 1, "target=3"),
        ("cost,who,whom,year\n0.5,1,2,2020\n0.7,2,3,2021\n", 2, "not a vertex"),
        ("a,2024-01-01,5\nb,2024-01-02,7\n", 1, "not a vertex"),
        ("who,whom,from,to\na,b,2020-01-01,2021-01-01\n", 2, "not a vertex"),
        ("from\tto\n1\t5\t6\n2\t6\t7\n", 2, "Give every column a name"),
        (",2,5\n1,3,4\n2,3,1\n", 1, "empty end"),
        ("Id,Label\n1,a\n2,b\n3,c\n", 2, "table of vertices"),
        ("1 2\n" * 2000 + "3\0 4\n", 2001, "NUL"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refusal_names_the_line_and_the_cause(content, line, cause):
    refused(content, line, cause)


def test_the_options_settle_what_was_refused_or_guessed():
    assert load("1 -> 2\n2 -> 3\n", source=1, target=3).edges == NUMBERS
    assert load("1 2\n2 3 9 9\n", source=1, target=2).edges == NUMBERS
    assert load("9 9\n1 2\n2 3\n", header=True).vertices == {1, 2, 3}
    assert load("source,target\n1,2\n", header=False).edges == edges(("source", "target"), (1, 2))
    assert load("1:2\n2:3\n", delimiter=":").edges == NUMBERS
    assert load("a,b\tc\n", format="tsv").edges == edges(("a,b", "c"))
    assert load("Жук,ёж\n".encode("cp1251"), encoding="windows-1251").edges == edges(("Жук", "ёж"))
    assert load("1 1\n", bipartite=True).edges == edges(("left:1", "right:1"))
    for options in ({"source": 3}, {"weight": "cost"}, {"delimiter": "ab"}, {"encoding": "rot13"}):
        refused("1 2\n", None, next(iter(options)), InvalidRequestError, **options)


def test_weights_come_from_where_they_are_named():
    assert load("1 2 9\n", weight=3).weights == weighted((1, 2, 9))
    assert load("a;b;weight\n1;2;1,5\n2;3;1.234,5\n").weights == weighted((1, 2, 1.5), (2, 3, 1234.5))
    for grouped in ("1,200,000.5", "1 200 000,5", "1\xa0200\xa0000.5", "1'200'000.5"):
        assert load(f'source,target,weight\n1,2,"{grouped}"').weights == weighted((1, 2, 1_200_000.5))
    refused("target,weight\nbo,1.5\ncy,2\n", None, "1 column for the two ends")
    assert load("u,v,weight\n1,2,9\n2,1,1e-300\n1,2,4\n").weights == weighted((1, 2, 1e-300))
    attributes = "1 2 {'a': {'weight': 8}, 'weight': np.float64(2.5)}\n2 3 {'cost': 4}\n"
    assert load(attributes).weights == weighted((1, 2, 2.5), (2, 3, 1))
    assert load(attributes, weight="cost").weights == weighted((1, 2, 1), (2, 3, 4))
