# M. Barnabei, F. Bonetti and M. Silimbani, "The descent statistic on 123-avoiding permutations",
# Séminaire Lotharingien de Combinatoire 63 (2010).

"descents, and valleys with triple falls": 21 on permutations avoiding 1-2-3 ~ DU + DDD on dyck
"the same, path by path": code(21) = DU + DDD on permutations avoiding 1-2-3
