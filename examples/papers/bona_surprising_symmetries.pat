# M. Bona, "Surprising symmetries in objects counted by Catalan numbers".

"three patterns are equally popular among the avoiders of 1-3-2":
    popularity(2-1-3) = popularity(2-3-1) = popularity(3-1-2) on permutations avoiding 1-3-2
