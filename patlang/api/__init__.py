"""The functions that `patlang` exports. They check the arguments, and call the engines.

Each module imports only the engines that it needs, so that a small request starts quickly.

- `context.py`: what all of them share: the `public` decorator, `define`, and reading arguments.
- `compiling.py`: `compile`, and the `Statistic` that it returns.
- `checking.py`: `check` and `verify`, which judge claims.
- `proofs_and_certificates.py`: what `certificate=` and `proof=` add to a result.
- `certificate_entries.py`: the entry of one claim in a certificate.
- `tabulating.py`: `distribution`, `table` and `generating_function`.
- `discovering.py`: `discover` and `relations`, which find identities and bijections.
- `showing.py`: `apply_map`, `sample` and `draw`, which give single objects.
- `listing.py`: `list_objects`, which gives every object of a size.
- `notebook.py`: the cell magic `%%patlang`.
- `loading.py`: `load_plugin`, which runs a user's Python file.
"""
