# J.-L. Baril, S. Kirgizov, J. L. Ramírez and D. Villamizar, "The combinatorics of Motzkin
# polyominoes", arXiv:2401.06228.

family motzkin_words = catalan_words avoiding 11

# The letter x stands for a column of x + 1 cells.
"total area": popularity(area + n) = (3^n - sum(j = 0..n, binomial(n, 2j) binomial(2j, j)))/2
    on motzkin_words for n >= 1
