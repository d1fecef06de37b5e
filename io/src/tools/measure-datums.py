"""Writes datum-doubts.csv and horizontal-systems.csv of org.quadrat.io.internal.crs, with pyproj.

Usage: python3 measure-datums.py PROJ4J-EPSG.JAR FOLDER. Run it again when proj4j-epsg changes.
"""
import collections
import csv
import functools
import io
import math
import re
import sys
import warnings
import zipfile

import pyproj
from pyproj import CRS, Geod, Transformer
from pyproj.enums import PJType

LEAST_DOUBT = 20  # metres
NAMED_SHIFTS = {  # where Quadrat means something else by a name than PROJ does
    "+datum=NAD27": "+ellps=clrk66 +towgs84=-8,160,176",
    "+datum=potsdam": "+ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7",
    "+datum=hermannskogel": "+ellps=bessel +towgs84=577.326,90.129,463.919,5.137,1.474,5.297,2.4232",
}
warnings.simplefilter("ignore")
jar = zipfile.ZipFile(sys.argv[1])
register = dict(re.findall(r"(?m)^<(\d+)> (.*)<>", jar.read("proj4/nad/epsg").decode()))
bases = {row[0]: row[3] for row in csv.reader(io.StringIO(jar.read("proj4/pcs.csv").decode("latin1")))}
credit = f"# Made by measure-datums.py with PROJ {pyproj.proj_version_str}, from the EPSG Dataset of IOGP.\n"


def places(system):
    """A grid over the system's area of use."""
    west, south, east, north = system.area_of_use.bounds
    east += 360 if east < west else 0
    steps = 9 if system.is_geographic else 4
    for i in range(steps):
        for j in range(steps):
            lon = west + (i + 0.5) / steps * (east - west)
            yield (lon + 180) % 360 - 180, south + (j + 0.5) / steps * (north - south)


@functools.cache
def shift(datum):
    datum = NAMED_SHIFTS.get(datum, datum)
    return Transformer.from_crs("+proj=longlat +datum=WGS84", "+proj=longlat " + datum)


def doubts(code):
    """How far the register's shift lies from PROJ's choice: at worst, and at worst where PROJ has a shift at all."""
    system = CRS.from_epsg(code)
    base = system.geodetic_crs
    degrees = math.degrees(base.axis_info[0].unit_conversion_factor)
    meridian = math.degrees(base.prime_meridian.longitude * base.prime_meridian.unit_conversion_factor)
    try:
        best = Transformer.from_crs(4326, system, always_xy=True)
        back = Transformer.from_crs(system, base, always_xy=True)
    except pyproj.exceptions.ProjError:  # PROJ lacks the projection
        return 0, 0
    own = shift(" ".join(re.findall(r"\+(?:a|b|ellps|datum|towgs84)=\S+", register[code])))
    anywhere = shifted = 0
    for lon, lat in places(system):
        x, y = back.transform(*best.transform(lon, lat))
        x, y = x * degrees + meridian, y * degrees
        if math.isfinite(x + y):
            metres = Geod(ellps="WGS84").inv(x, y, *own.transform(lon, lat))[2]
            anywhere = max(anywhere, metres)
            if abs(x - lon) + abs(y - lat) > 1e-6:
                shifted = max(shifted, metres)
    return anywhere, shifted


def rounded(metres):
    """Up, with a fifth to spare for the places between those measured."""
    step = 10 if metres < 100 else 50
    return math.ceil(1.2 * metres / step) * step if metres > LEAST_DOUBT else 0


known = set(pyproj.get_codes("EPSG", PJType.CRS, allow_deprecated=True))
systems = collections.defaultdict(list)
for code, parameters in register.items():
    if not re.search("geocent|vunits|@null", parameters):
        systems[bases.get(code, code)].append(code)
with open(sys.argv[2] + "/datum-doubts.csv", "w") as out:
    out.write(credit + "# A code, and how many metres its shift to WGS 84 may be off: in that system, and in all on its datum.\n")
    for base in sorted(systems, key=int):
        found = {code: doubts(code) for code in systems[base] if code in known}
        datum = rounded(max((shifted for _, shifted in found.values()), default=0))
        for code, (anywhere, _) in found.items():
            if rounded(anywhere) > datum or (code == base and datum > 0):
                out.write(f"{code},{rounded(anywhere)},{datum if code == base else 0}\n")

flat = {CRS.from_epsg(code).name: code for code in pyproj.get_codes("EPSG", PJType.GEOGRAPHIC_2D_CRS)}
with open(sys.argv[2] + "/horizontal-systems.csv", "w") as out:
    out.write(credit + "# A system with heights, and the same without them.\n")
    kinds = PJType.GEOGRAPHIC_3D_CRS, PJType.COMPOUND_CRS
    for code in sorted((code for kind in kinds for code in pyproj.get_codes("EPSG", kind)), key=int):
        system = CRS.from_epsg(code)
        plain = str(system.sub_crs_list[0].to_epsg()) if system.is_compound else flat.get(system.name)
        if plain in register:
            out.write(f"{code},{plain}\n")
