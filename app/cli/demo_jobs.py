"""Generated data for the demo's two jobs: linking two price lists, and assigning reviewers to papers."""

import itertools
import random
from typing import Any

ScoredPair = tuple[str, str, float]

MAKES = ["Alder", "Birchline", "Corvo", "Dunmore", "Elmwood", "Fenwick"]
FINISHES = ["oak", "walnut", "brushed steel", "matte black", "white"]
ITEMS = ["desk lamp", "floor lamp", "bookshelf", "office chair", "side table", "standing desk", "wall clock"]
PRODUCTS = list(itertools.product(MAKES, FINISHES, ITEMS))
SHORT_FORMS = {"brushed steel": "steel", "matte black": "blk", "white": "wht", "office chair": "chair", "table": "tbl"}

BIRDS = ["avocet", "crane", "dunlin", "egret", "finch", "heron", "ibis", "kestrel", "lark", "osprey", "plover", "wren"]
METHODS = ["Faster", "Local", "Stable", "Streaming"]
TOPICS = ["clustering", "colouring", "cuts", "flows", "matching", "spanners"]


def product_pairs() -> list[ScoredPair]:
    """A shop's products against a supplier's, who spells most of them differently and lacks some."""
    in_shop = {name: _trigrams(name) for name in map(" ".join, PRODUCTS)}
    pairs = []
    for listing in _listings().values():
        trigrams = _trigrams(listing)
        scores = {name: len(trigrams & others) / len(trigrams | others) for name, others in in_shop.items()}
        best = sorted(scores, key=scores.__getitem__, reverse=True)[:4]
        pairs += [(f"shop:{name}", f"supplier:{listing}", round(scores[name], 2)) for name in best]
    return pairs


def product_records() -> dict[str, list[str]]:
    """The columns of both price lists. The supplier's price is near the shop's, and it leaves out some warranties."""
    chance, listings = random.Random(1), _listings()
    rows = []
    for name in map(" ".join, PRODUCTS):
        price, warranty = chance.randrange(20, 400), f"{chance.randint(2, 5)} years"
        rows.append((f"shop:{name}", name, f"{price}.00", warranty))
        if listing := listings.get(name):
            asked = f"{price - chance.choice([0, 0, 5])}.00"
            rows.append((f"supplier:{listing}", listing, asked, chance.choice([warranty, warranty, ""])))
    return {field: [row[at] for row in rows] for at, field in enumerate(["id", "name", "price", "warranty"])}


def product_decisions() -> list[dict[str, Any]]:
    """The arguments of two edits: a pin of the true pair that scores lowest, and a forbid of the best false one."""
    true = {(f"shop:{name}", f"supplier:{listing}") for name, listing in _listings().items()}
    pairs = [(u, v) for u, v, _ in sorted(product_pairs(), key=lambda pair: pair[2])]
    return [
        {"pin": [next(pair for pair in pairs if pair in true)], "comment": "The supplier shortens the name."},
        {"forbid": [next(pair for pair in reversed(pairs) if pair not in true)], "comment": "Two products."},
    ]


def _listings() -> dict[str, str]:
    """The supplier's name for each product that it has, by the shop's name."""
    chance = random.Random(0)
    return {" ".join(each): _as_supplier_writes(*each, chance) for each in PRODUCTS if chance.random() < 0.9}


def _as_supplier_writes(make: str, finish: str, item: str, chance: random.Random) -> str:
    text = f"{make.upper()} {item}, {finish}"
    for long, short in SHORT_FORMS.items():
        if chance.random() < 0.5:
            text = text.replace(long, short)
    return text


def _trigrams(text: str) -> set[str]:
    words = [f" {word} " for word in text.lower().replace(",", "").split()]
    return {word[at : at + 3] for word in words for at in range(len(word) - 2)}


def reviewer_bids() -> list[ScoredPair]:
    """Each reviewer, known by a pen name, bids from 1 to 3 on the papers of three topics."""
    chance = random.Random(0)
    bids = []
    for place, bird in enumerate(BIRDS):
        topics = [TOPICS[(place + step) % len(TOPICS)] for step in range(3)]
        for method, topic in itertools.product(METHODS, topics):
            bids.append((f"reviewer:{bird}", f"paper:{method} {topic}", float(chance.randint(1, 3))))
    return bids


def reviewer_decisions() -> list[dict[str, Any]]:
    """The arguments of two edits."""
    return [
        {"forbid": [("reviewer:avocet", "paper:Local cuts")], "comment": "A conflict of interest."},
        {"capacities": {"reviewer:wren": 3}, "comment": "Away for a week."},
    ]
