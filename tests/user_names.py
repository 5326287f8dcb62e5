"""Names that a user might define, and a check of a claim under them."""

import patlang

NAMES = patlang.define("""
let asc = 01
let des = 21
let either = asc + des
let most = 3
let falls = D
formula two = 2
formula m = n - 1
formula half = floor(n/2)
formula q = 1 + x
""")


def check(claim, **options):
    return patlang.check(claim, definitions=NAMES, **options)
