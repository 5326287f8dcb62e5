# Flórez, Mansour, Ramírez, Velandia and Villamizar, "Restricted Dyck paths on valleys sequence",
# arXiv:2108.08299. In a d-Dyck path each valley is at least d higher than the one before.

family d_dyck(d) = dyck where differences(height at DU) >= d

"peaks of d-Dyck paths":
    gf(UD) = 1 + x t (1 - 2x + x^2 + x t - x^(d + 1) t)/((1 - x)(1 - 2x + x^2 - x^(d + 1) t))
    on d_dyck(d) for 0 <= d <= 4
