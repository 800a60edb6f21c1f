"""Compares the TIFF that came back from each seed with the draw, and prints the differences as JSON."""

import json

import numpy
import tifffile
from osgeo import gdal

from draw import draw


def values_of(path, page, dtype):
    """Returns a page's values as GDAL reads them."""
    values = gdal.Open(f"GTIFF_RAW:GTIFF_DIR:{page + 1}:{path}").ReadAsArray()
    values = values.reshape((-1,) + values.shape[-2:]).transpose(1, 2, 0)
    # GDAL widens half floats, and before 3.7 has no signed bytes.
    return values.astype(dtype)


def tags_of(page):
    """Returns what tifffile reads of a page's tags."""
    value = lambda name, default=None: page.tags[name].value if name in page.tags else default
    resolution = None
    if value("ResolutionUnit", 2) == 2:
        resolution = tuple(top / bottom for top, bottom in (value("XResolution"), value("YResolution")))
    return {
        "type": "uint8" if page.dtype == bool else page.dtype.name,
        "bits": page.bitspersample,
        "photometric": page.photometric.name.lower(),
        "extra samples": [int(extra) for extra in page.extrasamples],
        "orientation": int(value("Orientation", 1)),
        "resolution": resolution,
        "ICC profile": value("InterColorProfile"),
        "colours": None if page.colormap is None else page.colormap.tobytes(),
    }


def differences(d, path):
    shown = d.shown()
    wanted = {
        "type": shown.dtype.name,
        "bits": d.bits,
        "photometric": d.photometric.replace("white", "black"),
        "extra samples": d.extras,
        "orientation": d.orientation,
        "resolution": d.resolution,
        "ICC profile": d.icc,
        "colours": None if d.colours is None else d.colours.tobytes(),
    }
    with tifffile.TiffFile(path) as file:
        if len(file.pages) != len(shown):
            return [f"{len(file.pages)} pages"]
        found = []
        for i, page in enumerate(file.pages):
            tags = tags_of(page)
            found += [f"page {i}: {name} is {tags[name]!r:.80}" for name in wanted if tags[name] != wanted[name]]
            if not numpy.array_equal(values_of(path, i, shown.dtype), shown[i]):
                found.append(f"page {i}: the values differ")
        return found


def judge(folder, count):
    gdal.UseExceptions()
    results = {}
    for seed in range(1, count + 1):
        try:
            results[seed] = differences(draw(seed), f"{folder}/{seed}.back.tif")
        except Exception as error:
            results[seed] = [repr(error)]
    print(json.dumps(results))
