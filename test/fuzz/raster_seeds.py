"""Writes small binary rasters into the folder that is named, each with a byte for the options."""

import io
import pathlib
import sys

import numpy as np
import tifffile

GEO = [(33550, "d", 3, (2, 3, 0)), (33922, "d", 6, (0, 0, 0, 5, 7, 0)), (42113, "s", 0, "4"),
       (34735, "H", 12, (1, 1, 0, 2, 1025, 0, 1, 2, 3072, 0, 1, 26911))]
cells = np.arange(6).reshape(2, 3)
stack = np.stack([cells, cells])
writers = [
    lambda out: np.save(out, cells.astype(">f2")),
    lambda out: np.save(out, np.asfortranarray(stack)),
    lambda out: tifffile.imwrite(out, cells.astype("f4"), extratags=GEO, byteorder=">"),
    lambda out: tifffile.imwrite(out, cells > 2, bigtiff=True),
    lambda out: tifffile.imwrite(out, cells.astype("i2"), tile=(16, 16), compression="zlib"),
    lambda out: tifffile.imwrite(out, stack.astype("u1"), imagej=True),
    lambda out: tifffile.imwrite(out, stack.astype("u1"), planarconfig="separate", rowsperstrip=1),
]
for number, write in enumerate(writers):
    content = io.BytesIO()
    write(content)
    pathlib.Path(sys.argv[1], f"raster{number}").write_bytes(content.getvalue() + b"\0")
