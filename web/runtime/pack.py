"""Repack the wheels in /build/wheels as the archives that the page loads, in /build/archives.

A browser would spend longer compiling the modules than running them. So each module that a
rehearsal imports is packed as bytecode, and the parsers' tables are packed ready-made.
"""

import importlib.util
import os
import pkgutil
import py_compile
import shutil
import site
import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

WHEELS = Path("/build/wheels")
ARCHIVES = Path("/build/archives")
SITE = Path(site.getsitepackages()[0])
# The worker sets the same variable: see src/engine/worker.ts.
os.environ["XDG_CACHE_HOME"] = str(SITE / "cache")

# The wheels of each archive, by the start of their names.
CONTENTS = {
    "patlang": ("patlang", "lark"),
    "numerics": ("numpy", "python_flint"),
    "sympy": ("sympy", "mpmath"),
}
# No browser runs the command, or a library's tests.
UNUSED_PACKAGES = ("patlang.cli", "patlang.__main__", "patlang.recheck.__main__")
UNUSED_FOLDERS = {"tests", "test", "benchmarks", "include"}
UNUSED_ENDINGS = (".pyi", ".pxd", ".pyx", ".a")


def install(wheel_name: str) -> list[str]:
    """Unpack a wheel, and return the names of the files that are worth serving."""
    (path,) = WHEELS.glob(f"{wheel_name}-*.whl")
    with ZipFile(path) as wheel:
        names = [
            name
            for name in wheel.namelist()
            if UNUSED_FOLDERS.isdisjoint(name.split("/")) and not name.endswith(UNUSED_ENDINGS)
        ]
        wheel.extractall(SITE, names)
    return [name for name in names if not name.endswith("/")]


def rehearse() -> None:
    """Import all of patlang and what it uses. That leaves bytecode and the parsers' tables."""
    sys.dont_write_bytecode = False
    importlib.invalidate_caches()
    import patlang

    for module in pkgutil.walk_packages(patlang.__path__, "patlang.", onerror=lambda _: None):
        if not module.name.startswith(UNUSED_PACKAGES):
            try:
                importlib.import_module(module.name)
            except ModuleNotFoundError as error:
                print(f"{module.name} is left as source, since it needs {error.name}")
    patlang.compile("UD")
    patlang.generating_function(None, "dyck")
    if not patlang.check("deutsch(DU) = UU", proof=True):
        raise RuntimeError("patlang does not work in this Pyodide")


def pack(archive_name: str, names: list[str]) -> None:
    with ZipFile(ARCHIVES / f"{archive_name}.zip", "w", ZIP_DEFLATED) as archive:
        for name in names:
            bytecode = Path(importlib.util.cache_from_source(SITE / name))
            if name.endswith(".py") and bytecode.exists():
                archive.write(bytecode, name + "c")
            else:
                archive.write(SITE / name, name)


def pack_standard_library() -> None:
    (path,) = (entry for entry in sys.path if entry.endswith(".zip"))
    imported = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
    with ZipFile(path) as library, ZipFile(ARCHIVES / "python.zip", "w", ZIP_DEFLATED) as archive:
        for name in library.namelist():
            if f"{path}/{name}" in imported:
                source = library.extract(name, "/tmp/library")
                archive.write(py_compile.compile(source, dfile=name, doraise=True), name + "c")
            else:
                archive.writestr(name, library.read(name))


def main() -> None:
    files = {
        archive_name: [name for wheel_name in wheel_names for name in install(wheel_name)]
        for archive_name, wheel_names in CONTENTS.items()
    }
    rehearse()
    files["patlang"] += [str(path.relative_to(SITE)) for path in SITE.glob("cache/patlang/*")]
    shutil.rmtree(ARCHIVES, ignore_errors=True)
    ARCHIVES.mkdir()
    for archive_name, names in files.items():
        pack(archive_name, names)
    pack_standard_library()


main()
