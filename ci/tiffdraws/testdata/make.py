"""Writes the TIFF of each seed, and says as JSON what is right for it."""

import json
import os
import subprocess

import numpy
import tifffile
from osgeo import gdal, gdal_array

from draw import PREMULTIPLIED, draw

ORIENTATION, ICC_PROFILE = 274, 34675


def write_with_gdal(d, path):
    options = {
        "PREDICTOR": d.predictor,
        "PHOTOMETRIC": "MINISBLACK",
        "ALPHA": "UNSPECIFIED",
        "INTERLEAVE": "BAND" if d.planar else "PIXEL",
        "ENDIANNESS": "BIG" if d.big_endian else "LITTLE",
        "BIGTIFF": "YES" if d.big else "NO",
        "COMPRESS": d.compression.replace("zip", "deflate"),
        "BLOCKYSIZE": min(d.rows_per_strip, d.values.shape[1]),
    }
    if d.bits != d.values.itemsize * 8:
        options.update(NBITS=d.bits)
    if d.tile:
        options.update(TILED="YES", BLOCKYSIZE=d.tile[0], BLOCKXSIZE=d.tile[1])
    source = gdal_array.OpenArray(numpy.ascontiguousarray(d.values[0].transpose(2, 0, 1)))
    if d.resolution:
        across, down = map(str, d.resolution)
        source.SetMetadata({"TIFFTAG_XRESOLUTION": across, "TIFFTAG_YRESOLUTION": down, "TIFFTAG_RESOLUTIONUNIT": "2"})
    made = gdal.GetDriverByName("GTiff").CreateCopy(path, source, options=[f"{k}={v}" for k, v in options.items()])
    if d.overviews:
        made.BuildOverviews("NEAREST", [2])


def write_with_tifffile(d, path):
    tags = [(ORIENTATION, "H", 1, d.orientation, False)]
    if d.icc:
        tags.append((ICC_PROFILE, 7, len(d.icc), d.icc, False))
    options = dict(photometric=d.photometric, extrasamples=d.extras or None, colormap=d.colours, extratags=tags)
    options.update(tile=None if d.needs_tiffcp() else d.tile, rowsperstrip=d.rows_per_strip, metadata=None)
    if d.resolution:
        options.update(resolution=d.resolution, resolutionunit="INCH")
    if d.values.shape[3] > 1:
        options.update(planarconfig="separate" if d.planar else "contig")
    if not d.needs_tiffcp() and d.compression == "zip":
        options.update(compression="zlib", predictor=d.predictor == 2)

    def arranged(page):
        if page.shape[2] == 1:
            return page[..., 0]
        return page.transpose(2, 0, 1) if d.planar else page

    with tifffile.TiffWriter(path, bigtiff=d.big, byteorder=">" if d.big_endian else "<") as file:
        for page in d.values:
            file.write(arranged(page), **options)
        if d.overviews:
            file.write(arranged(d.values[0, ::2, ::2]), subfiletype=1, **options)


def compress_with_libtiff(d, path):
    method = d.compression if d.predictor == 1 else f"{d.compression}:{d.predictor}"
    command = ["tiffcp", "-c", method, "-B" if d.big_endian else "-L"]
    command += ["-f", "lsb2msb" if d.low_bit_first else "msb2lsb"]
    if d.big:
        command.append("-8")
    if d.tile:
        command += ["-t", "-l", str(d.tile[0]), "-w", str(d.tile[1])]
    subprocess.run(command + [path, path + ".new"], check=True)
    os.replace(path + ".new", path)


def make(folder, count):
    gdal.UseExceptions()
    results = []
    for seed in range(1, count + 1):
        d = draw(seed)
        path = f"{folder}/{seed}.tif"
        if d.writer == "gdal":
            write_with_gdal(d, path)
        else:
            write_with_tifffile(d, path)
            if d.needs_tiffcp():
                compress_with_libtiff(d, path)
        lost = dict(Overviews=d.overviews, Premultiplied=PREMULTIPLIED in d.extras)
        results.append(dict(Seed=seed, Words=str(d), Digests=d.digests(), **lost))
    print(json.dumps(results))
