# Run: patlang verify examples/oeis.pat
#
# Recurrences from eight entries of the On-Line Encyclopedia of Integer Sequences (https://oeis.org,
# OEIS Foundation Inc., CC BY-SA 4.0). Each entry credits its authors.
#
# They were listed as conjectures in the copies consulted, and may have been settled since.
# Each proof is about the family as this file defines it, which is our reading of the entry.

# The number of LDU in all skew Dyck paths of semilength n.
"A128737": popularity(LDU) satisfies
    -10*(n+1)*(n-4)*a(n) +(73*n^2-273*n+140)*a(n-1) +(-132*n^2+641*n-734) *a(n-2)
    +(n-3)*(89*n-269)*a(n-3) -20*(n-3)*(n-4)*a(n-4)=0
    on skew_dyck

# The number of DL in all skew Dyck paths of semilength n.
"A128732": popularity(DL) satisfies
    +2*n*(3*n-1)*a(n) -n*(39*n-37)*a(n-1) +4*(12*n^2-22*n-15)*a(n-2) -5*(3*n+2)*(n-3)*a(n-3)=0
    on skew_dyck

# Skew Dyck paths of semilength n with no ascent of length 1.
"A128750": count satisfies
    (n+1)*a(n) +(-4*n+3)*a(n-1) +(-2*n-1)*a(n-2) +(4*n-11)*a(n-3) +(n-4)*a(n-4)=0
    on skew_dyck avoiding U{1}

# The number of base pyramids in all left factors of Dyck paths, of length n.
"A191790, order 5": popularity(@0U^j D^j) satisfies
    (n+1)*a(n) +(-n-1)*a(n-1) +5*(-n+1)*a(n-2) +(5*n-11)*a(n-3) +2*(2*n-3)*a(n-4)
    +4*(-n+3)*a(n-5)=0
    on ballot
"A191790, order 4": popularity(@0U^j D^j) satisfies
    -(n+1)*(n-2)*a(n) +2*(n-1)*a(n-1) +(5*n-3)*(n-2)*a(n-2) +2*(-n+1)*a(n-3)
    -4*(n-1)*(n-2)*a(n-4)=0
    on ballot

# Motzkin paths of length n with no UHD.
"A114584": count satisfies
    +(n+2)*a(n) +(n+2)*a(n-1) +3*(-3*n+2)*a(n-2) +(-7*n+13)*a(n-3) +(4*n-13)*a(n-4)
    +6*(-n+5)*a(n-5) +(n-7)*a(n-6) +3*(n-8)*a(n-7)=0
    on motzkin avoiding UHD

# Motzkin paths of length n with no peak at height 2.
"A257300": count satisfies
    n*a(n) +(-5*n+3)*a(n-1) +6*(n)*a(n-2) +2*(n-9)*a(n-3) +6*(-n+4)*a(n-4) +(n-6)*a(n-5)
    +3*(-n+3)*a(n-6)=0
    on motzkin avoiding U@2D

# The number of steps that touch the axis in all peakless Motzkin paths of length n.
"A128096": popularity(@0. | .@0) satisfies
    -2*(n+4)*(1088*n-4241)*a(n) +(6616*n^2-12361*n-59102)*a(n-1)
    +2*(-1176*n^2+6520*n-4985)*a(n-2) +(2088*n^2-6071*n+16522) *a(n-3)
    +2*(-3352*n^2+22882*n-35653)*a(n-4) +(2264*n-6277)*(n-6) *a(n-5)=0
    on motzkin avoiding UD

# Peakless Motzkin paths of length n with no UH...HU and no DH...HD.
"A190160": count satisfies
    (n+2)*a(n) +(-5*n-6)*a(n-1) +2*(4*n+3)*a(n-2) +(-2*n-9)*a(n-3) +(-8*n+25)*a(n-4)
    +6*(n-2)*a(n-5) +9*(n-7)*a(n-6) +3*(-5*n+32)*a(n-7) +7*(n-7)*a(n-8) +(-n+8)*a(n-9)=0
    on motzkin avoiding UD, UH^+U, DH^+D
