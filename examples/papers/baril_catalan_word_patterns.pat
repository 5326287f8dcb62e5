# Patterns of ascents and descents in Catalan words, from three papers.

# Baril, Harris, Harry, McClinton and Ramírez, "Enumerating runs, valleys, and peaks in Catalan
# words", arXiv:2404.05672.
"total valleys": popularity(DF*U) = sum(i = 1..n-1, binomial(2(n - i) - 1, n - i - 3))
    on catalan_words

# Baril, Harris and Ramírez, "Flattened Catalan words", arXiv:2405.05357.
family flattened = catalan_words where differences(letter after D) >= 0
"flattened words": count = (3^(n - 1) + 1)/2 on flattened for n >= 1

# Baril and Ramírez, "Descent distribution on Catalan words avoiding ordered pairs of relations".
"no two weak descents in a row": count = motzkin(n) on catalan_words avoiding (>=, >=)
