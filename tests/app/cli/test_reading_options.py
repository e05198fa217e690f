"""The advice of a refusal or a note can be typed as it stands."""

import re
import shlex


def test_the_advice_on_a_word_and_on_zeros_works(load):
    costs = ",paint,clean,cook\nana,0,5.5,can't\nbo,4.5,1.5,3\n"
    words = shlex.split(re.search(r"--weight-words .*\}'", load(costs).failure())[0])
    loaded = load(costs, *words)
    assert (loaded.lines, "pass --zeros" in loaded.err) == (["g: 5 vertices, 4 edges, version 0"], True)
    assert load(costs, *words, "--zeros", "--replace").lines == ["g: 5 vertices, 5 edges, version 1"]


def test_the_advice_on_datasets_works(load):
    pairs, ends = (
        "id_l,id_r,dataset_l,dataset_r\n1,2,crm,shop\n2,3,crm,shop\n",
        ("--source", "id_l", "--target", "id_r"),
    )
    assert "--source-dataset dataset_l and --target-dataset dataset_r" in load(pairs, *ends).failure()
    loaded = load(pairs, *ends, "--source-dataset", "dataset_l", "--target-dataset", "dataset_r")
    assert loaded.lines == ["g: 4 vertices, 2 edges, version 0"]
