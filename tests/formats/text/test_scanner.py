from lca.formats.text.scanner import Scanner


def test_a_line_of_spaced_numbers_is_split_even_if_cells_are_to_be_verbatim():
    *_, counts, offsets, text = Scanner(b"1 2\n3,4\n", 1, ord(","), True, True, True).scan()
    assert (counts.tolist(), offsets.tolist(), bytes(text[:4])) == ([2, 2], [0, 1, 2, 3, 4], b"1234")
