# Ding and Du, "Counting humps in Motzkin paths", arXiv:1109.2661.

"humps and grand Motzkin paths":
    2 popularity(humps) on motzkin = count - 1 on paths(U=1, F=0, D=-1, floor=none)
