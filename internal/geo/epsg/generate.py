"""Prints codes.txt from the EPSG dataset that PROJ ships. It needs GDAL's Python bindings."""

import collections
import os
import sqlite3

from osgeo import gdal, osr

gdal.UseExceptions()
# Otherwise GDAL puts its successor in the place of a deprecated code.
gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")

paths = [os.path.join(folder, "proj.db") for folder in osr.GetPROJSearchPaths()]
database = sqlite3.connect(next(filter(os.path.exists, paths)))
groups = collections.defaultdict(list)


def rows(table, columns, condition="1"):
    query = f"select code, {columns} from {table} where auth_name = 'EPSG' and code < 32767 and {condition}"
    return database.execute(query).fetchall()


def system(code):
    result = osr.SpatialReference()
    result.ImportFromEPSG(code)
    result.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return result


def order(code):
    return "east" if system(code).GetDataAxisToSRSAxisMapping()[0] == 1 else "north"


def unit(axes):
    query = "select uom_code from axis where coordinate_system_auth_name = 'EPSG' and coordinate_system_code = ?"
    return database.execute(query + " order by coordinate_system_order", [axes]).fetchone()[0]


flat = rows("geodetic_crs", "coordinate_system_code, datum_code, name, deprecated", "type = 'geographic 2D'")
for code, axes, datum, _, _ in flat:
    shape = system(code)
    ellipsoid = shape.GetAuthorityCode("SPHEROID")
    sizes = f"{shape.GetSemiMajor():.12g} {shape.GetSemiMinor():.12g}"
    groups[f"geographic {order(code)} {unit(axes)} {ellipsoid} {sizes}"].append(code)
for code, datum, name in rows("geodetic_crs", "datum_code, name", "type = 'geographic 3D'"):
    alike = [(row[3] != name, row[4], row[0]) for row in flat if row[2] == datum]
    if alike:
        groups[f"geographic3D {order(code)} {min(alike)[2]}"].append(code)
for code, axes, base in rows("projected_crs", "coordinate_system_code, geodetic_crs_code"):
    groups[f"projected {order(code)} {unit(axes)} {base}"].append(code)
for code, axes in rows("vertical_crs", "coordinate_system_code"):
    groups[f"vertical {unit(axes)}"].append(code)
for code, horizontal, vertical in rows("compound_crs", "horiz_crs_code, vertical_crs_code", "not deprecated"):
    groups[f"compound {horizontal} {vertical}"].append(code)


def ranges(codes):
    runs = []
    for code in sorted(codes):
        if runs and runs[-1][1] == code - 1:
            runs[-1][1] = code
        else:
            runs.append([code, code])
    return " ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


version = database.execute("select value from metadata where key = 'EPSG.VERSION'").fetchone()[0]
print(f"# Made by generate.py from the EPSG Geodetic Parameter Dataset {version}, which IOGP owns (https://epsg.org).")
print("# This extract is not the dataset. Each line has facts, a colon, and the codes that they are true of:")
print("#   geographic FIRST-AXIS UNIT ELLIPSOID SEMI-MAJOR SEMI-MINOR")
print("#   geographic3D FIRST-AXIS GEOGRAPHIC")
print("#   projected FIRST-AXIS UNIT GEOGRAPHIC")
print("#   vertical UNIT")
print("#   compound HORIZONTAL VERTICAL")
for facts in sorted(groups):
    print(f"{facts}: {ranges(groups[facts])}")
