"""The deviations that prove a release safe, as text for its record. They are hard to find, and quick to verify again.

A cell's text has a pair for each deviation that moves it: the deviation's number, and by how much.
"""

import numpy as np
import pandas as pd
from scipy import sparse


def as_texts(deviations: sparse.csr_array) -> list[str]:
    by_cell = deviations.tocsc()
    pairs = [f"{number} {move:.0f}" for number, move in zip(by_cell.indices, by_cell.data, strict=True)]
    return [" ".join(pairs[first:end]) for first, end in zip(by_cell.indptr, by_cell.indptr[1:], strict=False)]


def from_texts(texts: "pd.Series[str]") -> sparse.csr_array:
    words = [text.split() if isinstance(text, str) else [] for text in texts]
    numbers, moves = np.array([word for own in words for word in own], int).reshape(-1, 2).T
    cells = np.repeat(np.arange(len(words)), [len(own) // 2 for own in words])
    return sparse.csr_array((moves.astype(float), (numbers, cells)), shape=(numbers.max(initial=-1) + 1, len(words)))
