head(simulate_frame(grid = 20, seed = 1)$frame)
