# A result of S. H. F. Yan, "Schröder paths and pattern avoiding partitions", arXiv:0805.2465.

"partitions avoiding 1-2-3-1-2":  # checked
    equinumerous schroeder avoiding U@(even)D and set_partitions avoiding 1-2-3-1-2 size n + 1
