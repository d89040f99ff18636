"""Each short cut gives just what the general way gives, on seeded random input."""

import random
from datetime import datetime

import pytest

from pmtools.io.output.csv_text import _cell, csv_text
from pmtools.io.tables.build.identity import _are_plain_codes
from pmtools.io.tables.build.links import link_of
from pmtools.io.tables.cells.keys import AMBIGUOUS, RowIndex, index_of, key_of
from pmtools.io.tables.cells.link_text import LinkText
from pmtools.io.tables.cells.numbers import Numbers, code_text, normal
from pmtools.io.tables.cells.plain_links import PlainLinks
from pmtools.io.tables.cells.vocabulary import languages, vocabulary_of
from pmtools.io.tables.grid import CellError
from pmtools.model.schedule import Units

KEYS = ["1", "2", "3", "5", "12", "007", "1.2", "1.0", "A", "b", "AB", "A10", "A-1", "A-1-2", "1SS", "2ff", "1+2"]
KEYS += [
    "aFS",
    "3-1d",
    "1FS+2 days",
    "A and b",
    "Dig, fill",
    "1e+02",
    "100",
    "É1",
    "١",
    " x  y ",
    "ß",
    "",
    "2+1",
    "1 + 2",
]
KEYS += ["1 + 2"]
TYPES = ["", "", "", "FS", "SS", "ff", "SF", "EA", "AA", "XX", " SS", " ff", "DD"]
LAGS = ["", "", "", "+2", "-1", "+1", "+2d", "-1d", "+2 days", "+1.5w", "+1,5", "+50%", "+3ed", "+2m", "+2 and", "-2x"]
LAGS += [" + 2", " -1", "+ 1", " + 2 days", " - 1d", " + 1,5"]
SEPARATORS = [",", ",", ";", ", ", " ,", " and ", " & ", " ", ",,"]


def test_cells_that_are_read_as_they_stand():
    rng = random.Random(0)
    for _ in range(3000):
        cell = "".join(rng.choices("0012eE+-., A", k=rng.randint(1, 5)))
        if _are_plain_codes([cell], cell) or not set(cell) & set(".eE"):
            assert normal(code_text(cell)) == cell.strip()


def test_index():
    rng = random.Random(0)
    for _ in range(500):
        texts = rng.choices(rng.choice([KEYS, ["1", "2", "02", "0", ""]]), k=rng.randint(0, 6))
        exact, loose = {}, {}
        for row, text in enumerate(texts):
            if text:
                exact[text] = AMBIGUOUS if text in exact else row
                loose[key_of(text)] = AMBIGUOUS if key_of(text) in loose else row
        assert list(index_of(texts).items()) == list((loose | exact).items())


def test_csv_by_columns():
    rng = random.Random(0)
    texts = ["", "a", "a b", " a", "a ", "=1", "-", "'=1", "a,b", 'a"', "é (1)", "a\n", "a\0", "\xa0"]
    kinds = [
        texts,
        [0.0, -0.0, 1.125, 2.0, None],
        [1, 1.0, "a"],
        [True, False, None, 1.0, 0],
        [datetime(2026, 1, 2), None],
        [[1, 2], []],
    ]
    for _ in range(1000):
        columns = rng.choices(kinds, k=3)
        rows = [[rng.choice(column) for column in columns] for _ in range(rng.randint(1, 3))]
        cell_by_cell = ["a,b,c", *(",".join(map(_cell, row)) for row in rows), ""]
        assert csv_text("abc", list(zip(*rows, strict=True))) == "\n".join(cell_by_cell)


@pytest.mark.parametrize("seed", range(15))
def test_columns_of_plain_links(seed):
    rng = random.Random(seed)
    keys = rng.sample([*KEYS, "1,2", "NA"], 12)
    names = rng.choices([*KEYS, "Dig 1", "Dig", "A 1", "A b, 2", "A+2 days", "bSS", "A SS", "A-2", "A - 1d", "5d"], k=6)
    index = RowIndex(index_of(keys), names)
    keys += names[:2]
    types, lags = rng.sample(TYPES, 4), rng.sample(LAGS, 4)
    cells = [
        rng.choice(SEPARATORS[:4] * 4 + SEPARATORS).join(
            rng.choice(keys) + rng.choice(types) + rng.choice(lags) for _ in range(rng.randint(0, 3))
        )
        for _ in range(200)
    ]
    vocabulary, decimal = vocabulary_of(rng.choice(languages())), rng.choice([None, ".", ","])

    def read(rows_left):
        reader, links = LinkText(index, Numbers(vocabulary, Units(), decimal), cells, None), []
        for at in rows_left(reader, links):
            try:
                found = [] if cells[at] in ("", "NA") else reader.references(cells[at])
                links += [link_of(row, at, kind, lag) for row, kind, lag in found]
            except CellError as error:
                links.append(str(error))
        return links, list(reader.cautions)

    assert read(lambda reader, links: PlainLinks(reader).add(cells, links, "NA".__eq__)) == read(lambda *_: range(200))
