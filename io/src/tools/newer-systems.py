"""Writes newer-systems.txt of org.quadrat.io.internal.crs: the systems on a modern datum that PROJ has and Proj4J's register lacks.

Usage: python3 newer-systems.py PROJ4J-EPSG.JAR FOLDER. Run it again when proj4j-epsg or PROJ changes.
"""
import math
import re
import sys
import warnings
import zipfile

import pyproj
from pyproj import CRS, Transformer
from pyproj.enums import PJType

MOST_MISS = 10  # metres
warnings.simplefilter("ignore")
register = set(re.findall(r"(?m)^<(\d+)>", zipfile.ZipFile(sys.argv[1]).read("proj4/nad/epsg").decode()))
codes = [code for kind in (PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS) for code in pyproj.get_codes("EPSG", kind)]
with open(sys.argv[2] + "/newer-systems.txt", "w") as out:
    out.write(f"# Made by newer-systems.py with PROJ {pyproj.proj_version_str}, from the EPSG Dataset of IOGP.\n")
    for code in sorted(set(codes) - register, key=int):
        system = CRS.from_epsg(code)
        try:
            parameters = re.sub(r" \+(type=crs|no_defs)", "", system.to_proj4() or "")
        except pyproj.exceptions.CRSError:  # PROJ has no parameters for it
            continue
        if not re.match(r"\+proj=(longlat|tmerc|utm|lcc|aea|laea|sterea) .*(GRS80|WGS84)", parameters) or "+axis" in parameters:
            continue
        west, south, east, north = system.area_of_use.bounds
        centre = (west + (east - west) % 360 / 2 + 180) % 360 - 180, (south + north) / 2
        best, plain = (Transformer.from_crs(4326, each, always_xy=True).transform(*centre) for each in (system, parameters))
        if math.dist(best, plain) * (111_000 if system.is_geographic else 1) < MOST_MISS:
            out.write(f"# {system.name}\n<{code}> {parameters} <>\n")
