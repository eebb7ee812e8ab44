"""How well and how fast tables come out of PDFs, beside camelot's hybrid parser if it is installed.

    python benchmarks/documents.py FOLDER

The folder holds PDFs of the ICDAR 2013 table competition (Göbel, Hassan, Oro and Orsi), each with
its NAME-str.xml. The reader was developed on those whose number divides by 4, so the others are
the test. The measure is the competition's: pairs of neighbouring cells that are not blank.
"""

import os
import sys
import unicodedata
import warnings
from collections import Counter
from importlib.util import find_spec
from itertools import pairwise, product
from pathlib import Path
from statistics import harmonic_mean, mean
from xml.etree import ElementTree

from benchdb.ingest.documents.reading import read_document


def ours(pdf):
    return [table.rows() for table in read_document(pdf).tables]


def hybrid(pdf):
    import camelot

    with warnings.catch_warnings(action="ignore"):
        return [table.data for table in camelot.read_pdf(str(pdf), pages="all", flavor="hybrid")]


def neighbours(cells):
    """Of cells given as rows, columns and text: each pair that is next in a row or a column."""
    texts = ["".join(unicodedata.normalize("NFKC", text).split()) for _, _, text in cells]
    at = {place: n for n, cell in enumerate(cells) if texts[n] for place in product(*cell[:2])}
    pairs = {
        (at[one], at[other], axis)
        for axis in (0, 1)
        for one, other in pairwise(sorted(at, key=lambda place: (place[axis], place[1 - axis])))
        if one[axis] == other[axis] and at[one] != at[other]
    }
    return Counter((texts[one], texts[other], axis) for one, other, axis in pairs)


def true_pairs(path):
    def reach(region, cell, axis):
        shift, first = int(region.get(f"{axis}-increment", 0)), int(cell.get(f"start-{axis}"))
        return range(shift + first, shift + max(first, int(cell.get(f"end-{axis}", first))) + 1)

    pairs = Counter()
    for table in ElementTree.parse(path).iter("table"):
        pairs += neighbours(
            [
                (reach(region, cell, "row"), reach(region, cell, "col"), cell.findtext("content"))
                for region in table.iter("region")
                for cell in region.iter("cell")
            ]
        )
    return pairs


def precision_and_recall(pdf, grids):
    found = Counter()
    for grid in grids:
        found += neighbours(
            [([r], [c], text) for r, row in enumerate(grid) for c, text in enumerate(row)]
        )
    truths = map(true_pairs, pdf.parent.glob(f"{pdf.name[:6]}*-str.xml"))
    scores = [((found & true).total(), true.total()) for true in truths]
    return max(((right / (found.total() or 1), right / true) for right, true in scores), key=sum)


def f1(scores):
    return harmonic_mean([mean(part) for part in zip(*scores, strict=True)])


def main(folder):
    pdfs = sorted(Path(folder).glob("*.pdf"))
    readers = {"benchdb": ours} | ({"camelot hybrid": hybrid} if find_spec("camelot") else {})
    seconds = {}
    for name, read in readers.items():
        start = sum(os.times()[:4])
        grids = {pdf: read(pdf) for pdf in pdfs}
        seconds[name] = sum(os.times()[:4]) - start
        scores = {pdf: precision_and_recall(pdf, found) for pdf, found in grids.items()}
        unseen = [score for pdf, score in scores.items() if int(pdf.name[3:6]) % 4]
        print(
            f"{name}: F1 {f1(scores.values()):.3f} on all {len(pdfs)}, {f1(unseen):.3f} on the "
            f"{len(unseen)} not developed on; {seconds[name]:.1f} s of CPU, "
            f"{seconds[name] / seconds['benchdb']:.1f} times ours"
        )


if __name__ == "__main__":
    main(sys.argv[1])
