"""Makes the rasters in ../grids with GDAL 3.6. Run it here; the tests do not need GDAL.

Each has 20 columns and 18 rows of 100 m. The cell in row r and column c holds 37 r - 11 c + 300, and is empty where c is
16 or more.
"""
import os

import numpy as np
from osgeo import gdal

row, column = np.mgrid[0:18, 0:20]
os.makedirs("../grids", exist_ok=True)


def make(name, kind, options, bands=1, masked=False):
    options = ["COMPRESS=DEFLATE"] * ("COMPRESS" not in options) + options.split()
    grid = gdal.GetDriverByName("GTiff").Create(f"../grids/{name}.tif", 20, 18, bands, gdal.GetDataTypeByName(kind), options)
    grid.SetGeoTransform([500000, 100, 0, 3900000, 0, -100])
    grid.SetProjection("EPSG:32639")
    if masked and bands == 1:
        grid.CreateMaskBand(gdal.GMF_PER_DATASET)
    for band in map(grid.GetRasterBand, range(1, bands + 1)):
        if not masked:
            band.SetNoDataValue(9)
        band.WriteArray(np.where(column < 16, 37 * row - 11 * column + 300, 9))
    if masked:
        (grid.GetRasterBand(2) if bands == 2 else grid.GetRasterBand(1).GetMaskBand()).WriteArray(255 * (column < 16))


make("big-endian", "Int16", "ENDIANNESS=BIG PREDICTOR=2 COMPRESS=LZW BLOCKYSIZE=7")
make("bigtiff", "Float64", "BIGTIFF=YES PREDICTOR=3")
make("sparse", "Float32", "SPARSE_OK=YES TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16")
make("long", "Int64", "BIGTIFF=YES ENDIANNESS=BIG PREDICTOR=2")
make("planes", "UInt16", "INTERLEAVE=BAND COMPRESS=PACKBITS NBITS=12", bands=2)
make("half", "Float32", "NBITS=16")
make("alpha", "UInt16", "ALPHA=YES PREDICTOR=2", bands=2, masked=True)
make("outer-mask", "Int32", "PREDICTOR=2", masked=True)
gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
make("inner-mask", "Int32", "PREDICTOR=2", masked=True)

# Ten thousand million cells, of which four have a value.
vast = gdal.GetDriverByName("GTiff").Create("vast.tif", 100000, 100000, 1, gdal.GDT_Byte,
    ["SPARSE_OK=YES", "TILED=YES", "BLOCKXSIZE=4096", "BLOCKYSIZE=1024", "COMPRESS=DEFLATE", "BIGTIFF=NO"])
vast.SetGeoTransform([0, 1, 0, 100000, 0, -1])
vast.GetRasterBand(1).SetNoDataValue(0)
vast.GetRasterBand(1).WriteArray(np.array([[1, 2], [3, 4]]), 90000, 70000)
vast = None
