# A result in the setting of T. K. Petersen, "Eulerian Numbers", Birkhauser (2015).

"peaks of permutations avoiding 2-3-1, and DDU":  # A091894
    peaks on permutations avoiding 2-3-1 ~ DDU on dyck
