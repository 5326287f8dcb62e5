# J. West, "Generating trees and the Catalan and Schroeder numbers", Discrete Mathematics 146 (1995).

"separable permutations and Schroeder paths":  # A006318
    equinumerous permutations avoiding 2-4-1-3, 3-1-4-2 size n + 1 and schroeder
