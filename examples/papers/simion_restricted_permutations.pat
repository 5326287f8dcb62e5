# R. Simion and F. W. Schmidt, "Restricted permutations", European Journal of Combinatorics 6 (1985).

"avoiders of 1-2-3 and 1-3-2": count = 2^(n - 1) on permutations avoiding 1-2-3, 1-3-2 for n >= 1
