"""Each language's binary tree of letters: vowels and the space left, consonants right."""

import heapq
from collections.abc import Mapping
from string import ascii_lowercase

SPACE = " "
_LEFT = "aeiou" + SPACE
_ALPHABET = ascii_lowercase.replace("n", "nñ") + SPACE

# Rodríguez Cassolà (2018), who set them by the letters' frequencies.
_SPANISH_BY_DEPTH = {3: "ae", 4: "iou nrs", 5: "cdlmpt", 6: "bgvy", 7: "fhjñqxz", 8: "kw"}
# Per 100 letters, a to z, as commonly tabulated. The space assumes words of 4.5 letters.
_ENGLISH_LETTERS = (
    *(8.167, 1.492, 2.782, 4.253, 12.702, 2.228, 2.015, 6.094, 6.966, 0.153, 0.772, 4.025, 2.406),
    *(6.749, 7.507, 1.929, 0.095, 5.987, 6.327, 9.056, 2.758, 0.978, 2.360, 0.150, 1.974, 0.074),
)
ENGLISH_FREQUENCIES = dict(zip(ascii_lowercase, _ENGLISH_LETTERS, strict=True)) | {SPACE: 100 / 4.5}


def letter_codes(language: str) -> dict[str, str]:
    """Each symbol's path, such as "LLR", in alphabetical order. Other languages get English's."""
    if language.casefold().replace("_", "-").partition("-")[0] == "es":
        depths = {each: depth for depth, row in _SPANISH_BY_DEPTH.items() for each in row}
    else:
        depths = {}
        for left in (True, False):
            half = {s: f for s, f in ENGLISH_FREQUENCIES.items() if (s in _LEFT) == left}
            depths |= {symbol: 1 + depth for symbol, depth in _huffman_depths(half).items()}
    codes = _paths(depths)
    return {symbol: codes[symbol] for symbol in _ALPHABET if symbol in codes}


def _huffman_depths(frequencies: Mapping[str, float]) -> dict[str, int]:
    depths = dict.fromkeys(frequencies, 0)
    groups = sorted((frequency, symbol) for symbol, frequency in frequencies.items())
    while len(groups) > 1:
        (first, some), (second, others) = heapq.heappop(groups), heapq.heappop(groups)
        for symbol in some + others:
            depths[symbol] += 1
        heapq.heappush(groups, (first + second, some + others))
    return depths


def _paths(depths: Mapping[str, int]) -> dict[str, str]:
    """Fills the tree from the left, each half with its shallowest symbols first."""
    paths, filled = {}, 0.0
    for symbol in sorted(depths, key=lambda s: (s not in _LEFT, depths[s], _ALPHABET.index(s))):
        depth = depths[symbol]
        bits = f"{round(filled * 2**depth):0{depth}b}"
        paths[symbol] = bits.replace("0", "L").replace("1", "R")
        filled += 2.0**-depth
    return paths
