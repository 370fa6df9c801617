"""The conductance of a uniform sample is its material's, however the file states its scale."""

import numpy as np
import pytest
import rasterio
import tifffile
from conftest import refusal, write


def conductance(run, *words):
    return run("solve", *words)["conductance_upper"]


def test_a_uniform_square_conducts_as_its_material(run):
    np.save("k.npy", np.full((30, 31), 5.0))
    assert conductance(run, "k.npy", "--across", "x") == pytest.approx(5)
    assert conductance(run, "k.npy", "--across", "x", "--neighbours", "8") > 11


def map_in_degrees(south, size):
    write("m.prj", rasterio.crs.CRS.from_epsg(4326).to_wkt(morph_to_esri_dialect=True))
    return write("m.asc", f"ncols 6\nnrows 5\nxllcorner 20\nyllcorner {south}\ncellsize {size}\n"
                 + "1 1 1 1 1 1\n" * 5)


def test_a_degree_of_longitude_is_shorter_than_one_of_latitude(run):
    assert conductance(run, map_in_degrees(-70.005, 0.002), "--across", "x") == pytest.approx(
        1 / np.cos(np.radians(70)), rel=0.01)


def test_a_map_of_many_degrees_must_be_projected(run):
    assert "project" in refusal(run, "solve", map_in_degrees(40, 3), "--across", "x")


def test_the_calibration_of_imagej(run):
    def scan(function):
        tifffile.imwrite("s.tif", np.full((3, 2, 4), 32800, np.uint16), imagej=True,
                         metadata={"axes": "ZYX", "cf": function, "c0": -16384, "c1": 0.5})
        return "s.tif"

    assert conductance(run, scan(0), "--across", "z") == pytest.approx(16 * 8 / 2)
    assert "calibrat" in refusal(run, "solve", scan(4), "--across", "z")
