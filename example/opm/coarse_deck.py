"""Writes a reduced graph as a deck. Its cells stand in a row with an inactive one between each two,
so that every edge is a non-neighbour connection. What names no cell is copied from the fine deck.
"""

import shlex
from pathlib import Path
from typing import Any, Callable, Iterable

import numpy as np
from scipy import sparse

import hypercircle as hc
from reservoir import Reservoir

SECTIONS = ("RUNSPEC", "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE")

# After the grid's own sections, these name cells or change them.
UNTRANSLATED = {
    "ADD", "ADDREG", "AQUANCON", "BOX", "COMPLUMP", "COMPORD", "COMPSEGS", "COPY", "COPYREG",
    "EQUALREG", "EQUALS", "IMBNUM", "MULTFLT", "MULTIPLY", "MULTIREG", "MULTX", "MULTY", "MULTZ",
    "OPERATE", "RESTART", "ROCKNUM", "THPRES", "WELPI", "WELSEGS", "WPIMULT"}

Connections = Callable[[int], dict[str, dict[int, float]]]


def by_section(deck: Any) -> Iterable[tuple[str, Any]]:
    section = SECTIONS[0]
    for keyword in deck:
        section = keyword.name if keyword.name in SECTIONS else section
        yield section, keyword


def items_of(record: Any) -> list[str]:
    """As OPM prints them, with one for each default."""
    items: list[str] = []
    for word in shlex.split(str(record), posix=False)[:-1]:
        items += ["1*"] * int(word[:-1]) if word[0].isdigit() and word[-1] == "*" else [word]
    return items


def check_keywords(deck: Any) -> None:
    for section, keyword in by_section(deck):
        is_computed = section in ("GRID", "EDIT") or (
            section == "REGIONS" and keyword.name not in ("IMBNUM", "ROCKNUM"))
        names_cells = keyword.name in UNTRANSLATED and not is_computed
        opens_cells = keyword.name == "WELOPEN" and any(len(items_of(r)) > 2 for r in keyword)
        if names_cells or opens_cells or keyword.name == "AQUNUM":
            raise ValueError(f"{keyword.name} in {section} refers to cells of the fine grid, "
                             "which this example does not carry over")


def table(name: str, rows: Iterable[Iterable[Any]]) -> str:
    return name + "\n" + "".join(" ".join(map(str, row)) + " /\n" for row in rows) + "/\n"


class CoarseDeck:
    def __init__(self, rock: Reservoir, model: hc.Reduction, connections: Connections) -> None:
        self.rock, self.model, self.connections = rock, model, connections
        self.zones = np.asarray(model.aggregates)
        self.volumes = np.bincount(self.zones, rock.pore_volumes)
        self.step = 0
        self.connected: dict[str, dict[int, float]] = {}

    def array(self, name: str, values: Any, between: Any = None) -> str:
        row = np.repeat(values, 2)[:-1]
        if between is not None:
            row[1::2] = between
        return name + "\n" + "\n".join(f"{x:.9g}" for x in row) + " /\n"

    def means(self, values: Any) -> Any:
        return np.bincount(self.zones, self.rock.pore_volumes * values) / self.volumes

    def grid(self) -> str:
        ones = np.ones(self.model.count)
        edges = sparse.triu(-self.model.laplacian, 1).tocoo()
        # Only the depths, the pore volumes and the connections mean anything.
        return "".join([
            "GRID\nINIT\n", self.array("ACTNUM", ones, 0),
            *(self.array(name, ones) for name in ("DX", "DY", "DZ", "PERMX", "PERMY", "PERMZ")),
            self.array("PORO", 0.2 * ones), self.array("TOPS", self.means(self.rock.depths) - 0.5),
            table("NNC", [(2 * a + 1, 1, 1, 2 * b + 1, 1, 1, f"{weight:.9g}")
                          for a, b, weight in zip(edges.row, edges.col, edges.data)]),
            "EDIT\n", self.array("PORV", self.volumes, 0)])

    def regions(self) -> str:
        """Each aggregate is in the region that has most of its pore volume."""
        text = "REGIONS\n"
        for name, region in self.rock.regions.items():
            parts = sparse.csr_matrix((self.rock.pore_volumes, (self.zones, region)))
            text += self.array(name, parts.argmax(axis=1).A1)
        return text

    def completions(self) -> str:
        """Those of this step. The ones that a well has lost since the last are shut."""
        rows = []
        now = self.connections(self.step)
        for name in {**self.connected, **now}:
            factors = now.get(name, {})
            rows += [(f"'{name}'", 2 * zone + 1, 1, 1, 1, "OPEN" if zone in factors else "SHUT",
                      "1*", f"{factor:.9g}", 0.01)
                     for zone, factor in {**self.connected.get(name, {}), **factors}.items()]
        self.connected = now
        return table("COMPDAT", rows)

    def scheduled(self, keyword: Any) -> str:
        if keyword.name == "DATES":
            self.step += len(keyword)
        elif keyword.name == "TSTEP":
            self.step += len(keyword[0][0])
        elif keyword.name == "WELSPECS":
            return table("WELSPECS", [[*row[:2], 1, 1, *row[4:]] for row in map(items_of, keyword)])
        return self.completions() if keyword.name == "COMPDAT" else str(keyword)

    def text_for(self, section: str, keyword: Any) -> str:
        name = keyword.name
        if name == "DIMENS":
            return f"DIMENS\n{2 * self.model.count - 1} 1 1 /\n"
        if section in ("GRID", "EDIT", "REGIONS"):
            return self.grid() if name == "GRID" else ""
        if name == "SOLUTION":
            return self.regions() + "SOLUTION\n"
        if section == "SUMMARY" and name[0] in "BC" and name != "CPU":  # of blocks and connections
            return ""
        if section == "SCHEDULE":
            return self.scheduled(keyword)
        if len(keyword) == 1 and len(keyword[0]) == 1 and (
                len(keyword[0][0]) == self.rock.is_active.size > 1):  # such as SWAT
            return self.array(name, self.means(keyword.get_raw_array()[self.rock.is_active]))
        return str(keyword)


def write_coarse_deck(path: Path, rock: Reservoir, model: hc.Reduction,
                      connections: Connections) -> None:
    """`connections` gives for a step each well's factor at each of its aggregates."""
    deck = CoarseDeck(rock, model, connections)
    path.write_text("".join(deck.text_for(*entry) for entry in by_section(rock.deck)) + "END\n")
