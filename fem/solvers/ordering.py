"""Nested dissection: the order of elimination that keeps a plane mesh's factor sparse."""

import numpy as np
from numpy import ndarray


def halving_codes(centres: ndarray) -> ndarray:
    """Halve the cells again and again across their longer extent; each bit says which half a cell is in."""
    count = centres.shape[1]
    codes = np.zeros(count, dtype=int)
    for _ in range((count - 1).bit_length()):
        sizes = np.bincount(codes)
        offsets = [x - (np.bincount(codes, x) / np.maximum(sizes, 1))[codes] for x in centres]
        wide = np.bincount(codes, offsets[0] ** 2 - offsets[1] ** 2) > 0
        rank = np.argsort(np.lexsort((np.where(wide[codes], *offsets), codes)))
        codes = 2 * codes + (rank >= (np.cumsum(sizes) - sizes // 2)[codes])
    return codes


def elimination_order(count: int, functions: ndarray, codes: ndarray) -> ndarray:
    """Functions inside each half before those that join the halves. Each is listed with its cells' codes."""
    low, high = np.full(count, codes.max()), np.zeros(count, dtype=int)
    np.minimum.at(low, functions, codes)
    np.maximum.at(high, functions, codes)
    height = np.frexp(low ^ high)[1].astype(int)  # of the smallest part that holds all the function's cells
    return np.lexsort((height, high | (2**height - 1)))
