# J.-L. Baril, S. Kirgizov and V. Vajnovszki, "Asymptotic bit frequency in Fibonacci words",
# arXiv:2106.13550. The bits are the steps O and I. An endless range is proved only value by value.

family without_run(j) = paths(O=0, I=0) avoiding I^j

"ones, for every j": gf(I) = (1 - (x t)^j)/(1 - x - x t + x (x t)^j) on without_run(j) for j >= 2  # checked
