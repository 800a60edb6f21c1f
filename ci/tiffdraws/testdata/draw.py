"""Turns a seed into a TIFF's values and options."""

import dataclasses
import hashlib
import random

import numpy

# The types of sample, with the photometric interpretations that each can have.
ANY_BANDS = ["minisblack", "rgb"]
KINDS = {
    "bool": ["minisblack", "miniswhite"],
    "uint8": ANY_BANDS + ["miniswhite", "palette", "separated"],
    "uint16": ANY_BANDS + ["miniswhite", "palette", "separated"],
    "uint32": ANY_BANDS,
    "uint64": ["minisblack"],
    "int8": ["minisblack"],
    "int16": ANY_BANDS,
    "int32": ["minisblack"],
    "int64": ["minisblack"],
    "float16": ANY_BANDS,
    "float32": ANY_BANDS,
    "float64": ANY_BANDS,
    "complex64": ["minisblack"],
    "complex128": ["minisblack"],
}
GDAL_TYPES = ["uint8", "uint16", "uint32", "int16", "int32", "float32", "float64", "complex64"]
COLOURS = {"minisblack": 1, "miniswhite": 1, "palette": 1, "rgb": 3, "separated": 4}
UNSPECIFIED, PREMULTIPLIED, ALPHA = 0, 1, 2


@dataclasses.dataclass
class Draw:
    seed: int
    writer: str
    dtype: str
    bits: int
    photometric: str
    extras: list
    # The sides of the values are pages, rows, columns and bands.
    values: numpy.ndarray = dataclasses.field(repr=False)
    colours: numpy.ndarray = dataclasses.field(repr=False)
    icc: bytes = dataclasses.field(repr=False)
    orientation: int
    resolution: tuple
    overviews: bool
    planar: bool
    big_endian: bool
    big: bool
    tile: tuple
    rows_per_strip: int
    compression: str
    predictor: int
    low_bit_first: bool

    def needs_tiffcp(self):
        """Tells whether the options are beyond tifffile, so that libtiff has to rewrite the file."""
        hard_predictor = self.predictor > 1 and (self.dtype.startswith("float") or self.bits == 64)
        hard_compression = self.compression not in ("none", "zip") or self.dtype == "bool"
        return self.writer == "tifffile" and (self.low_bit_first or hard_predictor or hard_compression)

    def shown(self):
        """Returns the values with zero as black."""
        values = self.values.astype("uint8") if self.dtype == "bool" else self.values.copy()
        if self.photometric == "miniswhite":
            values[..., 0] = (1 << self.bits) - 1 - values[..., 0]
        return values

    def digests(self):
        """Returns each page's MD5 of its planes: grey bands, green, blue, red, alpha, an index, then inks."""
        first = {"rgb": [3, 1, 2], "palette": [5], "separated": [6, 7, 8, 9]}.get(self.photometric, [0])
        ranks = first + [0 if extra == UNSPECIFIED else 4 for extra in self.extras]
        order = sorted(range(len(ranks)), key=ranks.__getitem__)
        return [hashlib.md5(page.transpose(2, 0, 1)[order].tobytes()).hexdigest() for page in self.shown()]


def draw_values(seed, dtype, bits, shape):
    noise = numpy.random.default_rng(seed)
    if dtype == "bool":
        values = noise.integers(0, 2, shape).astype(bool)
    elif dtype.startswith("uint"):
        values = noise.integers(0, 1 << bits, shape, dtype=dtype)
    elif dtype.startswith("int"):
        values = noise.integers(-(1 << bits - 1), 1 << bits - 1, shape, dtype=dtype)
    elif dtype.startswith("complex"):
        values = (noise.normal(0, 1000, shape) + 1j * noise.normal(0, 1000, shape)).astype(dtype)
    else:
        values = noise.normal(0, 1000, shape).astype(dtype)
        values.flat[::17] = -numpy.inf
    # Noise alone would give the compressions no runs.
    values[:, ::3, shape[2] // 3 :] = values.flat[0]
    return values


def draw_predictor(pick, dtype, bits, compression):
    has_words = bits in (8, 16, 32, 64) and not dtype.startswith("complex")
    if compression not in ("lzw", "zip", "zstd") or not has_words:
        return 1
    return pick.choice([1, 2, 3, 3] if dtype.startswith("float") else [1, 2])


def draw(seed):
    pick = random.Random(seed)
    sometimes = lambda: pick.random() < 0.3
    dtype = pick.choice(list(KINDS) + ["uint8", "uint16", "float32"] * 3)
    photometric = pick.choice(KINDS[dtype])
    bits = 1 if dtype == "bool" else numpy.dtype(dtype).itemsize * 8
    extras = []
    if dtype != "bool" and photometric != "palette" and pick.random() < 0.5:
        extras = [pick.choice([UNSPECIFIED, PREMULTIPLIED, ALPHA])] + [UNSPECIFIED] * pick.choice([0, 0, 1, 3, 40])
    # GDAL takes fewer options, but only it writes samples that do not fill their bytes.
    by_gdal = dtype in GDAL_TYPES and photometric == "minisblack" and pick.random() < 0.6
    if by_gdal:
        extras = [UNSPECIFIED] * pick.choice([0, 1, 4])
    if by_gdal and dtype.startswith("uint") and pick.random() < 0.7:
        bits -= pick.randrange(1, 7)
    pages = 1 if by_gdal else pick.choice([1, 1, 1, 2, 3])
    shape = (pages, pick.choice([1, 32, 48, pick.randrange(2, 70)]), pick.choice([32, 64, pick.randrange(1, 90)]))
    shape += (COLOURS[photometric] + len(extras),)
    compression = pick.choice(["none", "packbits", "lzw", "zip", "zstd"])
    predictor = draw_predictor(pick, dtype, bits, compression)
    noise = numpy.random.default_rng(seed)
    d = Draw(
        seed=seed,
        writer="gdal" if by_gdal else "tifffile",
        dtype=dtype,
        bits=bits,
        photometric=photometric,
        extras=extras,
        values=draw_values(seed, dtype, bits, shape),
        colours=noise.integers(0, 1 << 16, (3, 1 << bits), dtype="uint16") if photometric == "palette" else None,
        icc=noise.bytes(200) if sometimes() and not by_gdal else None,
        orientation=pick.randrange(1, 9) if sometimes() and not by_gdal else 1,
        resolution=pick.choice([(300, 300), (204, 98)]) if sometimes() else None,
        overviews=sometimes() and pages == 1 and photometric == "minisblack",
        planar=shape[3] > 1 and pick.random() < 0.5,
        # libtiff 4.5 cannot read back what it writes with the floating-point predictor in the other byte order.
        big_endian=pick.random() < 0.5 and predictor != 3,
        big=sometimes(),
        tile=(pick.choice([16, 32]), pick.choice([16, 32, 48])) if pick.random() < 0.5 else None,
        rows_per_strip=pick.choice([1, 5, 16, 1000]),
        compression=compression,
        predictor=predictor,
        low_bit_first=not by_gdal and pick.random() < 0.1,
    )
    # tiffcp garbles planes in tiles.
    if d.needs_tiffcp() and d.planar and d.tile:
        return dataclasses.replace(d, compression="zip", predictor=1, low_bit_first=False)
    return d
