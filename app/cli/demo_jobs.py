"""Generated data for the demo's two jobs: linking two price lists, and assigning reviewers to papers."""

import itertools
import random

ScoredPair = tuple[str, str, float]

MAKES = ["Alder", "Birchline", "Corvo", "Dunmore", "Elmwood", "Fenwick"]
FINISHES = ["oak", "walnut", "brushed steel", "matte black", "white"]
ITEMS = ["desk lamp", "floor lamp", "bookshelf", "office chair", "side table", "standing desk", "wall clock"]
SHORT_FORMS = {"brushed steel": "steel", "matte black": "blk", "white": "wht", "office chair": "chair", "table": "tbl"}

BIRDS = ["avocet", "crane", "dunlin", "egret", "finch", "heron", "ibis", "kestrel", "lark", "osprey", "plover", "wren"]
METHODS = ["Faster", "Local", "Stable", "Streaming"]
TOPICS = ["clustering", "colouring", "cuts", "flows", "matching", "spanners"]


def product_pairs() -> list[ScoredPair]:
    """A shop's products against a supplier's, who spells most of them differently and lacks some."""
    chance = random.Random(0)
    products = list(itertools.product(MAKES, FINISHES, ITEMS))
    in_shop = {name: _trigrams(name) for name in map(" ".join, products)}
    listed = [_as_supplier_writes(*product, chance) for product in products if chance.random() < 0.9]
    pairs = []
    for listing in listed:
        trigrams = _trigrams(listing)
        scores = {name: len(trigrams & others) / len(trigrams | others) for name, others in in_shop.items()}
        best = sorted(scores, key=scores.__getitem__, reverse=True)[:4]
        pairs += [(f"shop:{name}", f"supplier:{listing}", round(scores[name], 2)) for name in best]
    return pairs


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
