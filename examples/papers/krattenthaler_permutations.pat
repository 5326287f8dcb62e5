# A result in the setting of C. Krattenthaler, "Permutations with restricted patterns and Dyck
# paths", Advances in Applied Mathematics 27 (2001).

"avoiders of 1-3-2 and 1-2-3-4, and Dyck paths of height at most 3":
    equinumerous permutations avoiding 1-3-2, 1-2-3-4 and dyck where height <= 3
