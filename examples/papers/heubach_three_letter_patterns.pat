# A result of S. Heubach and T. Mansour, "Enumeration of 3-letter patterns in compositions",
# arXiv:math/0603285. It is stated there for words of any number of letters.

"the pattern 111 on q letters":
    gf(111) = (1 + x(1 + x)(1 - t))/(1 - (q - 1 + t)x - (q - 1)(1 - t)x^2)
    on words(q) for 1 <= q <= 6
