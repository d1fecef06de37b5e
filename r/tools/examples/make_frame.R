houses <- quadrat_example("lucas/prior")
make_frame(houses, format = "xlsx")$folder
