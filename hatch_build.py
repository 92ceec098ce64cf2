"""Compiles the hot loops with mypyc when a wheel is built. If that fails, they stay plain Python.

`python hatch_build.py` compiles them in place. Set LINLAM_PURE=1 to build a wheel without them.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

COMPILED = {
    "logic/support": "blocks budget cautions memo recursion walks",
    "logic/kernel": "systems props terms core contexts verifier theorems",
    "logic/syntax": "tokens scalar_parser grammar families parser",
    "logic/elaboration": "unification elaborator checking reading",
    "logic/evaluation": "values frames arithmetic evaluator",
    "quantum/circuits": (
        "tokens expressions grammar parser repeats motifs stages placing script costs"
    ),
    "quantum/evaluation": "recognition",
    "quantum/evaluation/arrays": "orders actions planning",
}


class CompilingHook(BuildHookInterface):
    def initialize(self, version, build_data):
        # An editable install has to follow its source.
        if version == "editable" or os.environ.get("LINLAM_PURE"):
            return
        self.scratch = tempfile.TemporaryDirectory()
        copy = Path(self.scratch.name)
        for package in ("logic", "matrices", "quantum"):
            shutil.copytree(Path(self.root, package), copy / package)
        done = subprocess.run([sys.executable, __file__], cwd=copy, capture_output=True)
        if done.returncode or not works(copy):
            self.app.display_info("linlam is installed as plain Python.")
            return
        for path in (*copy.glob("logic/**/*"), *copy.glob("quantum/**/*")):
            if path.suffix in (".so", ".pyd"):
                build_data["force_include"][str(path)] = path.relative_to(copy).as_posix()
        build_data.update(pure_python=False, infer_tag=True)


def works(copy):
    """Whether the compiled kernel loads. The rest needs libraries that a build does not have."""
    program = (
        "import sys, types; sys.modules['logic'] = package = types.ModuleType('logic');"
        "package.__path__ = ['logic']; import logic.kernel.theorems"
    )
    return not subprocess.run([sys.executable, "-c", program], cwd=copy).returncode


def compile_in_place():
    from mypyc.build import mypycify
    from setuptools import Distribution

    paths = [f"{at}/{name}.py" for at, names in COMPILED.items() for name in names.split()]
    options = ["--config-file=", "--follow-imports=silent", "--ignore-missing-imports"]
    # One library, since calls between or within separate ones are slower.
    modules = mypycify([*options, *paths], opt_level="2", debug_level="0", group_name="logic._core")
    build = Distribution({"ext_modules": modules, "packages": []})
    build.get_command_obj("build_ext").inplace = True
    build.run_command("build_ext")


if __name__ == "__main__":
    compile_in_place()
