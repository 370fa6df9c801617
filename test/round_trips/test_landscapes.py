"""Circuitscape's test cases, run by their own settings, against their stored answers."""

import configparser

import numpy as np
import pytest

CASES = [f"pairwise_{k}" for k in (1, 2, 5, 6, 7, 9, 10, 11, 14, 15)] + [
    "one_to_all_1", "one_to_all_4", "advanced_1", "advanced_2", "advanced_3"]


class Case:
    def __init__(self, data, name):
        self.folder = data / "landscapes" / name
        ini = configparser.ConfigParser()
        ini.read(next(self.folder.glob("*.ini")))
        self.settings = {k: v for section in ini.values() for k, v in section.items()}
        self.unchecked = {p for p in self.folder.iterdir()
                          if "Verify" in p.name and p.suffix != ".ini"}

    def file(self, key):
        mode, number, name = self.settings[key].split("/")[-3:]
        return str(self.folder.parent / f"{mode}_{number}" / name)

    def flags(self):
        chosen = {"habitat_map_is_resistances": ["--weights", "resistance"],
                  "connect_four_neighbors_only": ["--neighbours", "4"],
                  "connect_using_avg_resistances": ["--average", "resistance"]}
        words = [self.file("habitat_file")]
        for key, flag in chosen.items():
            words += flag if self.settings[key] == "True" else []
        if self.settings["use_polygons"] == "True":
            words += ["--merge", self.file("polygon_file")]
        return words

    def stored(self, ending):
        paths = [p for p in self.unchecked if p.name.split("_", 1)[1] == ending]
        self.unchecked -= set(paths)
        return paths

    def check_map(self, ending, ours, sign=1):
        for path in self.stored(ending):
            theirs = np.loadtxt(path, skiprows=6)
            found = sign * np.nan_to_num(np.load(ours))
            np.testing.assert_allclose(found, np.where(theirs == -9999, 0, theirs),
                                       rtol=1e-6, atol=1e-6, err_msg=path.name)


def check_resistance(pair, theirs):
    if theirs == -1:
        assert pair["lower"] is None and pair["upper"] is None, pair
    else:
        assert [pair["lower"], pair["upper"]] == pytest.approx([theirs] * 2, abs=1e-6), pair


@pytest.mark.parametrize("name", CASES)
def test_stored_answers(run, data, name):
    case = Case(data, name)
    if name.startswith("advanced"):
        run("solve", *case.flags(), "--rhs", case.file("source_file"), "--grounds",
            case.file("ground_file"), "-o", "u.npy", "--current", "i.npy")
        case.check_map("voltmap.asc", "u.npy")
        case.check_map("curmap.asc", "i.npy")
    else:
        words = ["resistance", *case.flags(), "--terminals", case.file("point_file")]
        mode = ["--one-to-all"] if name.startswith("one") else []
        pairs = run(*words, *mode, "--current", "sum.npy", "--max-current", "max.npy")["pairs"]
        table = np.loadtxt(case.stored("resistances.out")[0])
        ids = [str(int(k)) for k in table[:, 0]]
        assert len(pairs) == (len(ids) if mode else (len(ids) - 1) * (len(ids) - 2) // 2)
        for pair in pairs + run(*words, *mode)["pairs"]:
            check_resistance(
                pair, table[ids.index(pair["source"]), 1 if mode else ids.index(pair["target"])])
        case.check_map("cum_curmap.asc", "sum.npy")
        case.check_map("max_curmap.asc", "max.npy")
        # Circuitscape holds the first terminal of a pair at 0.
        run(*words, "2", "1", "--current", "i.npy", "--potential", "u.npy")
        case.check_map("curmap_1_2.asc", "i.npy")
        case.check_map("voltmap_1_2.asc", "u.npy")
    assert not case.unchecked
