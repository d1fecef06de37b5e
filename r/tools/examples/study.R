study(grids = 10, moran = 0.25, frames = 5, seed = 1)$efficiency
