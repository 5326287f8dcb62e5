# S. Elizalde, J. Rivera and Y. Zhuang, "Counting pattern-avoiding permutations by big descents",
# arXiv:2408.15111.

"big descents of permutations avoiding 2-3-1":
    count(D_(>=2) = p) = 2^(n - 2p - 1) binomial(n - 1, 2p) catalan(p)
    on permutations avoiding 2-3-1 for n >= 1
