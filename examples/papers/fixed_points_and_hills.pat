# Fixed points of 321-avoiding permutations, compared with hills of Dyck paths.

"fixed points and hills": fixed_points on permutations avoiding 3-2-1 ~ hills on dyck
