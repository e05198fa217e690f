"""Which columns are the ends, what their labels are, and what is noted about them."""

import io
import re

import pandas as pd
import pytest

from lca.errors import InvalidFileError, InvalidRequestError
from tests.formats.loading import edges, load, refused, weighted

NUMBERS, NAMES = edges((1, 2), (2, 3), (4, 5)), edges(("ana", "bo"), ("bo", "cy"), ("di", "ed"))
PAIRS = [
    *(("id_l", "id_r"), ("left_key", "right_key"), ("company_1", "company_2"), ("Record A", "Record B")),
    *(("l_ref", "r_ref"), ("recIdLeft", "recIdRight"), ("id_x", "id_y"), ("id", "id_right")),
    *(("ltable_id", "rtable_id"), (":START_ID", ":END_ID"), ("who:START_ID(Person)", "who:END_ID(Person)")),
]


def followed(text):
    """The options that a note or a refusal advises."""
    return {name: value.strip("'") for name, value in re.findall(r"(\w+)=('[^']*'|[\w-]+)", text)}


@pytest.mark.parametrize(("left", "right"), PAIRS)
@pytest.mark.parametrize("layout", ["{u},{v}", "{s},{u},{v}", "{u},{s},{v}", "{k},{u},{s},{v}"])
def test_names_that_pair_up_are_the_ends_and_a_header_wherever_they_stand(left, right, layout):
    for pairs in ([(1, 2), (3, 4), (5, 6)], [("ana", "bo"), ("cy", "di"), ("ed", "fi")]):
        rows = [layout.format(u=u, v=v, s=f"0.{i + 1}", k="exact") for i, (u, v) in enumerate(pairs)]
        content = "\n".join([layout.format(u=left, v=right, s="p", k="rule"), *rows])
        assert load(content).weights == dict.fromkeys(edges(*pairs), 1)
        assert load(pd.read_csv(io.StringIO(content))).edges == edges(*pairs)


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        ("0.5,1,2\n0.7,2,3\n1,4,5\n", NUMBERS),
        ("1 5e-2 2\n2 1e-3 3\n4 0.5 5\n", NUMBERS),
        ("0.9,2.5,1,2\n0.8,1.5,2,3\n0.7,0.5,4,5\n", NUMBERS),
        ("score,who,whom\n87,1,2\n90,2,3\n55,4,5\n", NUMBERS),
        ("p,who,whom\n0.5,ana,bo\n0.7,bo,cy\n0.9,di,ed\n", NAMES),
        ("2024-01-01,ana,bo\n2024-01-02,bo,cy\n2024-01-02,di,ed\n", NAMES),
        ("g1\tpp\tg2\ng3\tpd\tg4\n", edges(("g1", "g2"), ("g3", "g4"))),
        ("knows,ana,bo\nknows,bo,cy\nlikes,di,ed\n", NAMES),
        ("ana knows bo\nbo knows cy\ndi met ed\n", NAMES),
        ("1\tcites\t2\n2\tcites\t3\n4\tcites\t5\n", NUMBERS),
        ("ana,WORKS_FOR,bo\ncy,WORKS_FOR,di\n", edges(("ana", "bo"), ("cy", "di"))),
        ("gene,interaction,partner\nana,x,bo\nbo,y,cy\ndi,z,ed\n", NAMES),
        ("<a> <http://x/p> <b> .\n<b> <http://x/q> <c> .\n", edges(("<a>", "<b>"), ("<b>", "<c>"))),
        ("_id,ltable_id,rtable_id\n0,1,2\n1,3,4\n", edges((1, 2), (3, 4))),
        ("db_l,db_r,ref_l,ref_r\nx,y,1,2\nx,y,2,3\nx,y,4,5\n", NUMBERS),
        ("name_l,id_l,name_r,id_r\nx,1,x,2\nx,2,y,3\nz,4,z,5\n", NUMBERS),
        ("from,to,id_l,id_r\n2020-01-01,2021-01-01,1,2\n", edges((1, 2))),
        ("level_0,level_1,0,1\n1,2,1,0.5\n2,3,0,0.5\n4,5,1,1\n", NUMBERS),
    ],
)
def test_the_content_shows_which_columns_are_not_the_ends(content, wanted):
    assert load(content).edges == wanted


@pytest.mark.parametrize(
    "content",
    [
        "unique_id_l,unique_id_r,match_probability\n1,2,0.5\n2,3,0.5\n4,5,0.5\n",
        "unique_id_l,unique_id_r,source_dataset_l,source_dataset_r\n1,2,a,a\n2,3,a,b\n4,5,a,b\n",
        "mentor,pupil,room_1,room_2\n1,2,7,8\n2,3,9,6\n4,5,7,9\n",
        "team_a,team_b,goals_a,goals_b\n1,2,0,1\n2,3,1,1\n4,5,3,0\n",
        "source,target,id_l,id_r\n1,2,a,b\n2,3,b,c\n4,5,d,e\n",
        "left_id,left_name,right_id,right_name\n1,x,2,x\n2,x,3,y\n4,z,5,z\n",
        "reviewer,paper,by\n1,2,a\n2,3,b\n4,5,a\n",
        "V1,V2,V3\n1,2,7\n2,3,8\n4,5,9\n",
        "source,target,score\n1,2,0.5\n2,3,0.5\n4,5,0.5\n",
    ],
)
def test_ends_that_come_first_stay_the_ends_with_plain_labels_and_no_weights(content):
    assert load(content).weights == dict.fromkeys(NUMBERS, 1)


@pytest.mark.parametrize(
    "rows",
    [
        [("rec-1", "rec-2"), ("rec-2", "rec-3")],
        [("rec-1", "rec-2")],
        [("arm_l", "arm_r"), ("leg_l", "leg_r")],
        [("ana", "paris", 2020), ("bo", "paris", 2021), ("cy", "rome", 2021)],
        [(1, "art", 2), (2, "art", 3), (3, "gym", 1)],
        [("hub", 1, 2), ("hub", 2, 3), ("hub", 3, 1)],
        [("1.1", "1.2", 5, 9), ("1.2", "1.3", 6, 9)],
    ],
)
def test_labels_that_resemble_names_relations_or_fractions_stay_the_ends(rows):
    assert load("".join(",".join(map(str, row)) + "\n" for row in rows)).edges == edges(*(row[:2] for row in rows))


def test_the_probability_and_the_datasets_apply_only_where_no_end_is_given():
    content = "match_probability,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r\n0.5,crm,shop,1,2\n"
    assert load(content).weights == weighted(("crm:1", "shop:2", 0.5))
    assert load(content.replace("_", " ").title()).weights == weighted(("Crm:1", "Shop:2", 0.5))
    assert load(content, weight="none").weights == weighted(("crm:1", "shop:2", 1))
    assert load(content, source="unique_id_l").weights == weighted((1, 2, 1))
    refused(content + "0.5,,shop,1,2\n", 3, "source_dataset_l")


def test_names_and_ids_are_compared_to_the_last_row():
    rows = "left_name,left_id,right_name,right_id\n" + "".join(f"n{i},{i},n{i + 1},{i + 1}\n" for i in range(50_000))
    assert "n7" in load(rows).vertices
    for last in ("n7,50001,n8,8\n", "other,7,n8,8\n"):
        refused(rows + last, 50_002, "source=left_id and target=right_id")
    assert 50_001 in load(rows + "n7,50001,n8,8\n", source="left_id", target="right_id").vertices


@pytest.mark.parametrize("header", ["ltable_id,rtable_id", ":START_ID(A),:END_ID(B)", "tableA_id,tableB_id"])
def test_an_id_in_both_of_two_tables_is_refused_wherever_it_stands(header):
    rows = header + "\n" + "".join(f"{i},{-i - 1}\n" for i in range(100_000))
    assert len(load(rows).edges) == 100_000
    refused(rows + "-1,x\n", 100_002, "bipartite")
    small = header + "\n1,2\n2,3\n"
    assert load(small, bipartite=True).edges == edges(("left:1", "right:2"), ("left:2", "right:3"))
    assert load(small, bipartite=False).edges == load(small, source=1, target=2).edges == edges((1, 2), (2, 3))
    with pytest.raises(InvalidRequestError, match=r"row 2 .* bipartite"):
        load(pd.read_csv(io.StringIO(small)))


def test_an_id_in_two_datasets_is_refused_where_the_labels_are_plain():
    refused("unique_id_l,unique_id_r,source_dataset_l,source_dataset_r\n1,2,a,b\n2,3,a,b\n", 3, "bipartite")


def test_two_pairs_of_columns_without_a_favourite_are_refused():
    refused("score,name_l,name_r,city_l,city_r\n0.5,a,b,x,y\n", None, "several pairs .* source and target")


@pytest.mark.parametrize(
    ("content", "word"),
    [
        ("user_id,movie_id\n1,2\n2,3\n", "bipartite"),
        ("id_l,id_r\n0,0\n1,2\n", "bipartite"),
        ("0 0\n1 2\n2 1\n", "bipartite"),
        ("a\tb\nc\t\\N\n", "missing"),
        ('"from","to"\n"NA","a"\n"b",NA\n', "missing"),
        ("source,target\nana,bo|cy\ndi,ed\n", "list"),
        ('source,target\nana,"bo, cy"\nbo,cy\n', "list"),
        ("source,target\nana,\"['bo', 'cy']\"\n", "list"),
        ("source,target\nana,bo cy\nbo,cy\n", "list"),
        ("name,fair,gala,quiz\nana,85,70,15\nbo,20,60,90\n", "format=matrix"),
        ("1 2 3\n2 3 4\n4 5 6\n", "adjacency"),
        ("# ana\nbo 2\ncy 5\n", "LGL"),
        ("source,target,weight\na,b,1\nb,a,2\n", "repeats"),
    ],
)
def test_what_may_be_meant_otherwise_is_noted(content, word):
    assert word in load(content).notes


@pytest.mark.parametrize(
    "content",
    [
        '"from","to"\n"NA","a"\n',
        "source,target\nNAN x,NAB\n",
        'source,target\n"Mill, Old",Pier\n',
        "source,target\nAna Ray,Ana\n",
        "source,target\ndb|1,db|2\n",
        "source,target,weight\na,b,1\nb,a,1\n",
        "id_l,id_r\n1,2\n2,3\n",
    ],
)
def test_what_is_plain_is_not_noted(content):
    assert load(content).report.notes == []


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("source,target,year,match score\na,b,2020,7\n", "match score"),
        ("source,target,year,p\na,b,2020,0.5\n", "p"),
        ("a b 7\n", "#3"),
        ("source,target,3,2\na,b,x,7\n", "#4"),
        ("1 2 {'cost': 7}\n", "cost"),
    ],
)
def test_an_unused_score_is_recorded_and_its_note_gives_the_option(content, name):
    report = load(content).report
    assert report.unused_numbers == name
    (note,) = (note for note in report.notes if "pass weight=" in note)
    assert set(load(content, **followed(note)).weights.values()) <= {7, 0.5}
    assert load(content, weight="none").report.unused_numbers is None


def test_row_numbers_and_text_are_not_unused_numbers():
    assert load(",source,target,note\n0,a,b,x\n1,b,c,y\n").report.unused_numbers is None


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        ("a b c\nb c\nd\n", edges("ab", "ac", "bc")),
        (
            "1 2 3 4\n2 5\n3 6 7\n4 9 8 7 6\n",
            edges((1, 2), (1, 3), (1, 4), (2, 5), (3, 6), (3, 7), *((4, v) for v in (6, 7, 8, 9))),
        ),
        ("a: b, c\nb: c\n", edges("ab", "ac", "bc")),
        ("a,b,c\nb,c,\nd,e,f\n", edges("ab", "ac", "bc", "de", "df")),
        ("node,friend_1,friend_2\na,b,c\nb,c,d\n", edges("ab", "ac", "bc", "bd")),
        ("a pp b c\nb pp d\ne\n", edges("ab", "ac", "bd")),
        ("0 1 0\n1 0 1\n0 1 0\n", edges((1, 2), (2, 3))),
        ("x,1,0,1\ny,0,1,0\nz,1,0,0\n", edges(("x", 1), ("x", 3), ("y", 2), ("z", 1))),
        ("e 1 2\ne 2 3\ne 3 4\n", edges((1, 2), (2, 3), (3, 4))),
    ],
)
def test_the_advice_for_another_shape_gives_the_right_graph_when_followed(content, wanted):
    try:
        advice = load(content).notes
    except InvalidFileError as error:
        advice = error.detail
    (sentence,) = (sentence for sentence in advice.split(". ") if "format=" in sentence)
    assert load(content, **followed(sentence)).edges == wanted


@pytest.mark.parametrize("content", ["(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "a (0, 1)\nb (1, 1)\n", "[1, 2],[2, 3]\n"])
def test_tuples_that_the_delimiter_splits_are_refused(content):
    refused(content, 1, "bracket")


def test_tuples_between_tabs_or_in_quotes_are_labels():
    assert load("(0, 0)\t(0, 1)\n").edges == load('"(0, 0)","(0, 1)"\n').edges == edges(("(0, 0)", "(0, 1)"))
