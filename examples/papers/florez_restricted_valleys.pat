# Flórez, Mansour, Ramírez, Velandia and Villamizar, "Restricted Dyck paths on valleys sequence",
# arXiv:2108.08299. In a d-Dyck path each valley is at least d higher than the one before.

formula by_peaks(d) = 1 + x t (1 - 2x + x^2 + x t - x^(d + 1) t)/((1 - x)(1 - 2x + x^2 - x^(d + 1) t))

"peaks for d = 0": gf(UD) = by_peaks(0) on dyck where differences(height at DU) >= 0
"peaks for d = 1": gf(UD) = by_peaks(1) on dyck where differences(height at DU) >= 1
"peaks for d = 2": gf(UD) = by_peaks(2) on dyck where differences(height at DU) >= 2
"peaks for d = 3": gf(UD) = by_peaks(3) on dyck where differences(height at DU) >= 3
"peaks for d = 4": gf(UD) = by_peaks(4) on dyck where differences(height at DU) >= 4
