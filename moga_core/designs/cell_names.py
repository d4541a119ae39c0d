"""Names for cells: the user's own, and those that the names of a family's parts suggest."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from moga_core.arrays import Floats, Ints

CellNames = Mapping[frozenset[str], str]  # The user's name for the cell that has these machines.
MAX_NAME = 60

_WORD = re.compile(r"[^\W\d_]{3,20}|[^\W\d_\x00-\u1fff]{2}")  # Two letters make a word in East Asian scripts.
_SAY_NOTHING = {
    *("part", "parts", "item", "product", "article", "component", "material", "piece", "type", "model", "job", "sku"),
    *("and", "for", "the", "with", "new", "old", "small", "medium", "large", "left", "right", "standard", "other"),
    *(
        "teil",
        "artikel",
        "produkt",
        "pieza",
        "producto",
        "peça",
        "parça",
        "부품",
        "제품",
        "部品",
        "製品",
        "零件",
        "产品",
    ),
}


def own_keys(names: CellNames, cells: Sequence[frozenset[str]]) -> dict[int, frozenset[str]]:
    """For each cell that the user has named, its key in `names`.

    A name stays with a cell while over half of the machines that it has or had are the same.
    """
    fits = [(len(key & cell) / len(key | cell), label, key) for key in names for label, cell in enumerate(cells)]
    keys: dict[int, frozenset[str]] = {}
    for fit, label, key in sorted(fits, key=lambda each: -each[0]):
        if fit > 0.5 and label not in keys and names[key] not in (names[taken] for taken in keys.values()):
            keys[label] = key
    return keys


def family_names(parts: tuple[str, ...], volumes: Floats, families: Ints) -> dict[int, str]:
    """Such as 'Shaft cell', for each family that has one or two words to itself.

    The words must be in the names of over half of its volume, and of under half of every other family's.
    Over half of all the volume that bears them must be this family's.
    """
    phrases, part, phrase = _phrases(parts)
    counted = (families[part] >= 0) & (volumes[part] > 0)
    part, phrase = part[counted], phrase[counted]
    totals = np.bincount(families[families >= 0], volumes[families >= 0])
    pairs, pair = np.unique(families[part] * len(phrases) + phrase, return_inverse=True)
    pieces = np.bincount(pair, volumes[part])
    family, phrase = np.divmod(pairs, max(len(phrases), 1))
    shares = (pieces / totals[family]).round(9)
    is_own = (np.bincount(phrase, shares >= 0.5)[phrase] == 1) & (pieces > np.bincount(phrase, pieces)[phrase] / 2)
    suitable = np.flatnonzero((shares > 0.5) & is_own).tolist()
    # The best comes last: that of most volume, and then the longer, since 'Spur gear' says more than 'Spur'.
    suitable.sort(key=lambda at: (shares[at], phrases[phrase[at]].count(" "), -phrase[at]))
    return {int(family[at]): f"{phrases[phrase[at]].capitalize()} cell" for at in suitable}


@lru_cache(maxsize=4)
def _phrases(parts: tuple[str, ...]) -> tuple[list[str], Ints, Ints]:
    """Every word and pair of words in the names, and the part and the phrase of each use. Codes are no words."""
    numbers: dict[str, int] = {}
    uses: list[tuple[int, int]] = []
    for part, name in enumerate(parts):
        tokens = re.split(r"[\s_,;/()]+", name[:200].lower())
        words = {token for token in tokens if _WORD.fullmatch(token) and token not in _SAY_NOTHING}
        own = [token for token in tokens if token in words]
        own += [f"{first} {second}" for first, second in pairwise(tokens) if first in words and second in words]
        uses += [(part, numbers.setdefault(phrase, len(numbers))) for phrase in dict.fromkeys(own)]
    of_parts, of_phrases = np.array(uses, dtype=np.int64).reshape(-1, 2).T
    return list(numbers), of_parts, of_phrases
