# A result of S. Heubach and T. Mansour, "Enumeration of 3-letter patterns in compositions",
# arXiv:math/0603285. It is stated there for words of any number of letters.

"the pattern 111 on two letters":
    gf(111) = (1 + x(1 + x)(1 - t))/(1 - (1 + t)x - (1 - t)x^2) on words(2)
"the pattern 111 on three letters":
    gf(111) = (1 + x(1 + x)(1 - t))/(1 - (2 + t)x - 2(1 - t)x^2) on words(3)
"the pattern 111 on six letters":
    gf(111) = (1 + x(1 + x)(1 - t))/(1 - (5 + t)x - 5(1 - t)x^2) on words(6)
