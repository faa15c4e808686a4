import ast
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "gametheory": set(),
    "bertrand_games": {"gametheory"},
    "learners": {"gametheory"},
    "proofs_check": {"gametheory", "bertrand_games", "learners"},
}
HEAVY = ["cvxpy", "distributed", "hypothesis", "matplotlib", "numba", "pandas", "scipy", "sympy"]


def imports(folder):
    """(file, top-level module, dots in front) of every import, those inside functions too."""
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name.split(".")[0], 0) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield path, (node.module or "").split(".")[0], node.level


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_one_way(package):
    forbidden = set(MAY_IMPORT) - MAY_IMPORT[package] - {package}
    found = list(imports(package))
    assert found
    assert [(path, name) for path, name, dots in found if not dots and name in forbidden] == []


def test_the_checker_imports_only_itself_and_the_standard_library():
    for path, name, dots in imports("gametheory/certificates/checker"):
        assert dots == 1 or (dots == 0 and name in sys.stdlib_module_names), (path, name)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_every_export_exists_and_is_documented(package):
    module = importlib.import_module(package)
    for name in module.__all__:
        exported = getattr(module, name)
        assert exported.__doc__ or name.isupper(), name


def test_solving_a_small_game_loads_no_heavy_library():
    code = f"""
import sys, gametheory as gt, bertrand_games, learners, proofs_check
game = gt.generators.classic("chicken")
gt.rationalizable(game), gt.nash_equilibria(game), gt.correlated_equilibrium(game)
print([name for name in {HEAVY} if name in sys.modules])
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"
