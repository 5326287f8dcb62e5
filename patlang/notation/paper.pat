# The results of "Pattern statistics in faro words and permutations",
# by Jean-Luc Baril, Alexander Burstein and Sergey Kirgizov.
#
# A statement that fails as printed stands twice: corrected, and under `refute`.
# In generating functions x marks the length, y the size of the alphabet and t the statistic.

# Section 1

"Section 1 (words)": count = binomial(floor(n/2) + k - 1, k - 1) * binomial(ceil(n/2) + k - 1, k - 1)
    on faro_words
"Section 1 (permutations)": count = binomial(n, floor(n/2)) on faro_permutations
"Section 1 (Dyck paths)": count = binomial(2n, n) / (n + 1) on dyck
"Section 1 (dispersed paths)": count = binomial(n, floor(n/2)) on dispersed
"Section 1 (ballot paths)": bijection to_ballot from dispersed onto ballot
"Section 1 (3-2-1)": 3-2-1 = 0 on faro_words

# A window has its first letter above its last just if it has one of these five shapes.
"Remark 1.3 (words)": equal faro_words and words avoiding 231, 312, 321, 211, 221
"Remark 1.3 (permutations)": equal faro_permutations and permutations avoiding 231, 312, 321

# Section 2

"Remark 2.3": bijection blocks from faro_words onto multichains

"Section 2 (peaks)": count(UD = p) = binomial(floor(n/2), p) * binomial(ceil(n/2), p) on dispersed

family images = dispersed where UD = k - 1

"Lemma 2.6": injection f from faro_words into images size n + 2(k - 1)
"Theorem 2.7": bijection f from faro_words onto images size n + 2(k - 1)

"Theorem 2.8 (11)": f(11) = FF
"Theorem 2.8 (21)": f(21) = UU = DD
"Theorem 2.8 (12)": f(12) = DD(UD)*UU + DD(UD)*D + DD(UD)*F + F(UD)+F + F(UD)*UU
"Theorem 2.8 (12)": f(12) = n - 1 - UU - FF for n >= 1
"Theorem 2.8 (12), as printed": refute f(12) = n - 1 - UU - FF

formula A1 = sqrt(x^4 - 2x^2 y - 2x^2 + y^2 - 2y + 1)
formula A2 = sqrt(x^4 t^2 - 2x^2 y t - 2x^2 t + y^2 - 2y + 1)
formula A3 = x^5 - 2x^4 - x^3 y - 3x^3 + 4x^2 y + 4x^2 - 2x y - 2y^2 + 2x + 4y - 2

formula F11 = 2y (x t - x - 1) /
    (-x y t + x y + x^3 t - x^3 + y - x^2 + x t + x - 1 + (x t - x - 1) A1)
formula F21 = 2y / (-y + x^2 t - 2x + 1 + A2)
formula F12 = y / (1 - y)
    + y (x^3 t^2 - x^3 t + x^2 t + x y t - x y - 3x t + x + y - 1 + (x t - x + 1) A2) /
    ((x^3 t^2 - x^3 t + x^2 t - x y t + x y - x t - x - y + 1 + (x t - x + 1) A2) (y - 1) t)

"Theorem 2.9 (11)": gf(11) = F11 on faro_words
"Theorem 2.9 (21)": gf(21) = F21 on faro_words
"Theorem 2.9 (12)": gf(12) = F12 on faro_words

formula G11 = 4x^2 y / (1 - y - 2x + x^2 + A1)^2
formula G21 = 2x^2 y (1 + y - x^2 - A1) / ((1 - y - 2x + x^2 + A1)^2 A1)
formula G12 = 2x y (A3 + (x^3 - 2x^2 + 2x y - 2x - 2y + 2) A1) /
    ((1 - y - 2x + x^2 + A1)^2 (1 - y) A1)

"Corollary 2.10 (11)": gf(popularity(11)) = G11 on faro_words
"Corollary 2.10 (21)": gf(popularity(21)) = G21 on faro_words
"Corollary 2.10 (12)": gf(popularity(12)) = G12 on faro_words

formula H11 = 2y (x + 1) /
    (1 - x - y - x y + x^2 + x^3 + (1 + x) sqrt((x^2 - 2x - y + 1) (x^2 + 2x - y + 1)))
formula H21 = y / (1 - x - y)
formula H12 = y (-x^3 y + x^2 y - x y^2 + x y + y^2 - 2y + 1) /
    (x y^3 - 3x y^2 - y^3 + 3x y + 3y^2 - x - 3y + 1)

"Corollary 2.11 (11)": gf(avoidance(11)) = H11 on faro_words
"Corollary 2.11 (21)": gf(avoidance(21)) = H21 on faro_words
"Corollary 2.11 (12)": gf(avoidance(12)) = H12 on faro_words

# The paper gives this formula for a shift of the sequence: its n is n - 1 here.
formula odd = 1 - n + 2 floor(n/2)
"Section 2 (k = 2, 21)": popularity(21) = odd * binomial(n + 2, 3) / 4
    + (1 - odd) (n - 1) (n + 1) (n + 3) / 24 on faro_words for k = 2
"Section 2 (k = n, 21)": avoidance(21) = binomial(2n - 1, n) on faro_words for k = n
"Section 2 (k = n, 12)": avoidance(12) = n + [n = 2] on faro_words for k = n

# The paper conjectures that the first of these exists, with order 3 and degree at most 10, and does
# not state it. `patlang gf 11 --on faro_words --popularity -k n` derives it.
"Section 2 (k = n, recurrence of 11)": popularity(11) satisfies
    32n (n - 3) (n - 2) (n - 1)^2 (2n - 1) (216n^4 - 2322n^3 + 9123n^2 - 15527n + 9662) a(n)
    = 24 (n - 3) (n - 2) (n - 1) (3888n^7 - 49572n^6 + 248346n^5 - 617148n^4 + 779334n^3 - 436991n^2
        + 49906n + 15360) a(n - 1)
    + 18 (n - 3) (3n - 7) (11664n^8 - 197316n^7 + 1416204n^6 - 5598585n^5 + 13241376n^4
        - 19035369n^3 + 16098466n^2 - 7251480n + 1318400) a(n - 2)
    - 27 (3n - 11) (3n - 10)^2 (3n - 8) (3n - 7) (3n - 2) (216n^4 - 1458n^3 + 3453n^2 - 3383n
        + 1152) a(n - 3)
    on faro_words for n >= 4, k = n
"Section 2 (k = n, recurrence of 21)": popularity(21) satisfies
    32n^2 (n - 2) (n - 1)^2 (2n - 1) (648n^7 - 10530n^6 + 72153n^5 - 270336n^4 + 598321n^3
        - 782556n^2 + 560364n - 169600) a(n)
    = 24 (n - 2) (n - 1)^2 (11664n^10 - 201204n^9 + 1484082n^8 - 6115392n^7 + 15408738n^6
        - 24360537n^5 + 23738299n^4 - 13275472n^3 + 3512644n^2 - 150528n - 61440) a(n - 1)
    + 18 (n - 2) (3n - 5) (3n - 4) (11664n^10 - 207036n^9 + 1608984n^8 - 7186779n^7 + 20353707n^6
        - 38017155n^5 + 47181613n^4 - 38205102n^3 + 19225912n^2 - 5422848n + 655360) a(n - 2)
    - 27 (3n - 10) (3n - 8)^2 (3n - 7) (3n - 5) (3n - 4) (648n^7 - 5994n^6 + 22581n^5 - 44841n^4
        + 50587n^3 - 32421n^2 + 10992n - 1536) a(n - 3)
    on faro_words for n >= 4, k = n
"Section 2 (k = n, recurrence of 12)": popularity(12) satisfies
    32n (n - 4) (n - 3) (n - 2) (n - 1) (n + 1) (2n - 1) (648n^8 - 12906n^7 + 101547n^6 - 393237n^5
        + 692277n^4 + 20407n^3 - 2135628n^2 + 3223980n - 1574400) a(n)
    = 24 (n - 4) (n - 3) (n - 1) (11664n^12 - 255636n^11 + 2206602n^10 - 9103536n^9 + 13002876n^8
        + 41012091n^7 - 239113245n^6 + 531238501n^5 - 642957845n^4 + 416642980n^3 - 102666532n^2
        - 22599680n + 12595200) a(n - 1)
    + 18 (n - 4) (n - 2) (3n - 7) (3n - 5) (11664n^11 - 249804n^10 + 2279988n^9 - 11297259n^8
        + 31073274n^7 - 35564418n^6 - 49464948n^5 + 253287169n^4 - 426617738n^3 + 379827832n^2
        - 177397120n + 34124800) a(n - 2)
    - 27 (n - 3) (3n - 11) (3n - 10)^2 (3n - 8) (3n - 7) (3n - 5) (648n^8 - 7722n^7 + 29349n^6
        - 18693n^5 - 157053n^4 + 472663n^3 - 582792n^2 + 340992n - 77312) a(n - 3)
    on faro_words for n >= 5, k = n

"Table 1 (k = 2, 11)": popularity(11) = 0, 2, 6, 14, 26, 44, 68, 100, 140
    on faro_words for n >= 1, k = 2
"Table 1 (k = 2, 21)": popularity(21) = 0, 1, 2, 5, 8, 14, 20, 30, 40
    on faro_words for n >= 1, k = 2
"Table 1 (k = 2, 12)": popularity(12) = 0, 1, 4, 8, 14, 22, 32, 45, 60
    on faro_words for n >= 1, k = 2
"Table 1 (k = n, 11)": popularity(11) = 0, 2, 12, 80, 490, 3192, 20076, 130944, 836550
    on faro_words for k = n
"Table 1 (k = n, 21)": popularity(21) = 0, 1, 8, 85, 574, 4788, 31800, 244893, 1623050
    on faro_words for k = n
"Table 1 (k = n, 12)": popularity(12) = 0, 1, 16, 135, 1036, 7700, 53964, 386463, 2636920
    on faro_words for k = n
"Table 1 (11), as printed": refute popularity(11) = 13094 on faro_words for n = 8, k = 8
"Table 1 (11), as printed": refute popularity(11) = 83655 on faro_words for n = 9, k = 9
"Table 1 (21), as printed": refute popularity(21) = 24489 on faro_words for n = 8, k = 8
"Table 1 (21), as printed": refute popularity(21) = 162305 on faro_words for n = 9, k = 9
"Table 1 (12), as printed": refute popularity(12) = 38646 on faro_words for n = 8, k = 8

"Section 2 (symmetry)": bijection reverse_complement from faro_words onto faro_words
"Section 2 (112, 122)": 112 ~ 122 on faro_words
"Section 2 (121, 212)": 121 ~ 212 on faro_words
"Section 2 (132, 213)": 132 ~ 213 on faro_words

"Theorem 2.12 (111)": f(111) = FFF
"Theorem 2.12 (112)": f(112) = FF(UD)+F + FF(UD)*UU
"Theorem 2.12 (122)": f(122) = F(UD)+FF + DD(UD)*FF
"Theorem 2.12 (121)": f(121) = FUU + UUU
"Theorem 2.12 (212)": f(212) = DDF + DDD
"Theorem 2.12 (132)": f(132) = F(UD)+UU + U(UD)+UU + DD(UD)*UU
"Theorem 2.12 (213)": f(213) = DD(UD)+F + DD(UD)+D + DD(UD)*UU
"Theorem 2.12 (123)": f(123) = DD(UD)*F(UD)*UU + DD(UD)*F(UD)+F
    + F(UD)+F(UD)*UU + F(UD)+F(UD)+F
"Theorem 2.12 (211)": f(211) = 0
"Theorem 2.12 (221)": f(221) = 0
"Theorem 2.12 (231)": f(231) = 0
"Theorem 2.12 (312)": f(312) = 0
"Theorem 2.12 (321)": f(321) = 0

# Section 3

family surjective_images = images avoiding UDUD, ^UD, UD$
family injective_images = images avoiding FF, DDD, UUU, DDF, FUU, DDUU
# Between two neighbouring peaks there is exactly one step.
family permutation_images = surjective_images avoiding UD((?!UD).){2,}?UD

"Theorem 3.1": bijection f from faro_words where surjective
    onto surjective_images size n + 2(k - 1) for n >= 1
"Theorem 3.1, as printed": refute bijection f from faro_words where surjective
    onto surjective_images size n + 2(k - 1)
"Theorem 3.2": bijection f from faro_words where injective
    onto injective_images size n + 2(k - 1)
"Theorem 3.3": bijection f from faro_permutations onto permutation_images size 3n - 2 for n >= 1
"Section 3 (g)": bijection g from faro_permutations onto dispersed

"Theorem 3.4 (21)": g(21) = U
"Theorem 3.4 (12)": g(12) = DU + DD + DF + FF + FU
"Theorem 3.4 (12)": g(12) = n - 1 - U for n >= 1
"Theorem 3.4 (12), as printed": refute g(12) = n - 1 - U
"Theorem 3.4 (132)": g(132) = FU + UU + DU
"Theorem 3.4 (213)": g(213) = DF + DD + DU
"Theorem 3.4 (123)": g(123) = DFU + DFF + FFU + FFF
"Theorem 3.4 (123)": g(123) = n - 2 - FU - UU - 2 DU - DF - DD for n >= 2
"Theorem 3.4 (123), as printed": refute g(123) = n - 2 - FU - UU - 2 DU - DF - DD
"Theorem 3.4 (231)": g(231) = 0
"Theorem 3.4 (312)": g(312) = 0
"Theorem 3.4 (321)": g(321) = 0

formula R = sqrt(1 - 4x^2)
formula Rt = sqrt(1 - 4x^2 t)

formula K21 = 2 / (1 - 2x + Rt)
formula K12 = (1 + t + 2x t - 2x t^2 + (t - 1) Rt) / (t (1 - 2x t + Rt))
formula K132 = (1 + t + (t - 1) Rt) / (t (1 - 2x + Rt))
formula K123 = (2 + 3x - 3x t + 2x^2 - 2x^2 t - x (1 - t) R) / (1 - 2x t + R)

"Theorem 3.5 (21)": gf(21) = K21 on faro_permutations
"Theorem 3.5 (12)": gf(12) = K12 on faro_permutations
"Theorem 3.5 (132)": gf(132) = K132 on faro_permutations
"Theorem 3.5 (213)": gf(213) = K132 on faro_permutations
"Theorem 3.5 (123)": gf(123) = K123 on faro_permutations

formula L21 = (1 - R) / (2 (1 - 2x) R)
formula L12 = 2x (-1 + 4x^2 + x + R) / ((1 - 2x) (1 + R) R)
formula L132 = x (-1 + 4x^2 + 2x + (1 - 2x) R) / ((1 - 2x) (1 + R) R)
formula L123 = x (1 + 2x) (1 - R) / ((1 - 2x) (1 + R))

"Corollary 3.6 (21)": gf(popularity(21)) = L21 on faro_permutations
"Corollary 3.6 (12)": gf(popularity(12)) = L12 on faro_permutations
"Corollary 3.6 (132)": gf(popularity(132)) = L132 on faro_permutations
"Corollary 3.6 (213)": gf(popularity(213)) = L132 on faro_permutations
"Corollary 3.6 (123)": gf(popularity(123)) = L123 on faro_permutations

formula b = binomial(n, floor(n/2))
formula P21 = (n + 1) b / 2 - 2^(n - 1)
formula P123 = 2^n - 2 binomial(n - 1, floor((n - 1)/2)) - b

"Corollary 3.7 (21)": popularity(21) = P21 on faro_permutations for n >= 2
"Corollary 3.7 (12)": popularity(12) = (n - 1) b - P21 on faro_permutations for n >= 2
"Corollary 3.7 (123)": popularity(123) = P123 on faro_permutations for n >= 2
"Corollary 3.7 (132)": popularity(132) = ((n - 2) b - P123) / 2 on faro_permutations for n >= 2
"Corollary 3.7 (213)": popularity(213) = ((n - 2) b - P123) / 2 on faro_permutations for n >= 2

formula A21 = sqrt(n/(2 pi)) 2^n

"Corollary 3.7 (21), asymptotics": popularity(21) ~ A21 on faro_permutations
"Corollary 3.7 (12), asymptotics": popularity(12) ~ A21 on faro_permutations
"Corollary 3.7 (123), asymptotics": popularity(123) ~ 2^n on faro_permutations
"Corollary 3.7 (132), asymptotics": popularity(132) ~ A21 on faro_permutations
"Corollary 3.7 (213), asymptotics": popularity(213) ~ A21 on faro_permutations

"Remark 3.8 (21)": mean(21) ~ n/2 on faro_permutations
"Remark 3.8 (12)": mean(12) ~ n/2 on faro_permutations
"Remark 3.8 (132)": mean(132) ~ n/2 on faro_permutations
"Remark 3.8 (213)": mean(213) ~ n/2 on faro_permutations
"Remark 3.8 (123)": mean(123) ~ sqrt(pi n/2) on faro_permutations

"Table 2 (21)": popularity(21) = 0, 1, 2, 7, 14, 38, 76, 187, 374, 874, 1748
    on faro_permutations for n >= 1
"Table 2 (12)": popularity(12) = 0, 1, 4, 11, 26, 62, 134, 303, 634, 1394, 2872
    on faro_permutations for n >= 1
"Table 2 (132)": popularity(132) = 0, 0, 1, 4, 10, 28, 61, 152, 318, 748, 1538
    on faro_permutations for n >= 1
"Table 2 (213)": popularity(213) = 0, 0, 1, 4, 10, 28, 61, 152, 318, 748, 1538
    on faro_permutations for n >= 1
"Table 2 (123)": popularity(123) = 0, 0, 1, 4, 10, 24, 53, 116, 246, 520, 1082
    on faro_permutations for n >= 1
"Table 2 (231, 312, 321)": popularity(231 + 312 + 321) = 0 on faro_permutations

# Section 4

family involutions_321 = permutations where involution avoiding 3-2-1

"Theorem 4.1": bijection foata from involutions_321 onto faro_permutations
"Remark 4.2 (transport)": foata(excedances) = 21
"Remark 4.2 (distribution)": excedances on involutions_321 ~ 21 on faro_permutations
"Remark 4.3": g(foata) = to_motzkin on involutions_321

family alternating_faro = faro_permutations where alternating

"Theorem 4.4": bijection g from alternating_faro size 2n onto dyck
"Theorem 4.5": equal alternating_faro size 2n and faro_permutations where derangement size 2n

family faro_231 = faro_permutations avoiding 2-3-1

"Theorem 4.6 (count)": count = fibonacci(n + 1) on faro_231
"Theorem 4.6 (3-1-2)": equal faro_231 and faro_permutations avoiding 3-1-2
"Theorem 4.6 (involutions)": equal faro_231 and faro_permutations where involution

# The paper counts the letters of these words from 0. Here they count from 1, like all others.
family subexcedent_faro = faro_words where subexcedent

"Theorem 4.7 (Dumont)": equinumerous subexcedent_faro and dumont avoiding 2-1-4-3 for k = n
"Theorem 4.7 (paths)": bijection ternary from subexcedent_faro onto ternary_pairs for k = n

let pk0 = U@(even)D
let pk1 = U@(odd)D

# An exchange and a rotation generate all the permutations of three statistics.
"Theorem 4.8 (height 0)": (pk0 - 1, pk1, DD) ~ (pk1, pk0 - 1, DD) ~ (pk1, DD, pk0 - 1)
    on kdyck(2) for n >= 1
"Theorem 4.8 (height 1)": (pk0, pk1) ~ (pk1, pk0) on paths(U=1, D=-2, end=1, size=D)

"Theorem 4.9 (odd places)": (eOdis, oOdis, aOrpt) ~ (oOdis, eOdis, aOrpt) ~ (oOdis, aOrpt, eOdis)
    on subexcedent_faro for k = n
"Theorem 4.9 (even places)": (eEdis, oEdis) ~ (oEdis, eEdis) on subexcedent_faro for k = n

formula no = floor((n + 1)/2)
formula ne = floor(n/2)
formula odd_part = [r1 + r2 + r3 = no - 1] binomial(no, r1) binomial(no, r2) binomial(no, r3) / no
formula even_part = [r4 + r5 + r6 = ne] (r4 + r5) binomial(ne + 1, r4) binomial(ne + 1, r5) *
    binomial(ne, r6) / (ne (ne + 1))

"Corollary 4.10": count(eOdis = r1, oOdis = r2, aOrpt = r3, eEdis = r4, oEdis = r5, aErpt = r6)
    = odd_part * even_part on subexcedent_faro for n >= 2, k = n

# As printed, the third statistic has the value r2, like the second. The sum then fixes r3.
formula misprinted = binomial(no, r1) binomial(no, r2) binomial(no, no - 1 - r1 - r2) / no
"Corollary 4.10, as printed": refute count(eOdis = r1, oOdis = r2, eEdis = r4, oEdis = r5, aErpt = r6)
    = misprinted * even_part on subexcedent_faro where aOrpt = oOdis for n >= 2, k = n
