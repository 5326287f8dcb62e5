# D. E. Knuth, "The Art of Computer Programming", volume 1, section 2.2.1.

"permutations that a stack can sort": count = catalan(n) on permutations avoiding 2-3-1
