# A result of J.-L. Baril, S. Kirgizov, R. Maréchal and V. Vajnovszki, "Grand Dyck paths with air
# pockets", arXiv:2211.04914.

"compositions whose parts alternate in parity":
    equinumerous compositions avoiding @(odd).@(odd), @(even).@(even)
    and air_pockets where height <= 2 size n + 2
