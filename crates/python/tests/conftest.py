import subprocess
import sys
from pathlib import Path

import pytest

import famopt

ROOT = Path(__file__).resolve().parents[3]
BIKES = ROOT / "examples/e-bikes"
ORDERS = ROOT / "examples/e-bike-orders"

SMALL = """
name = "small"
seed = 1
replicates = 2
strategies = ["basic", "st1"]
max_times = [2, 3]
solvers = ["native", "microlp"]
family = { functions = 4, products = 4, product_functions = [1, 3] }
costs = [{ name = "NA", x = 1, y = 1, z = 1 }, { name = "-1", x = 5, y = 1, z = 1 }]
"""


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def bikes():
    return famopt.read(BIKES)


@pytest.fixture
def small(tmp_path):
    (tmp_path / "small.toml").write_text(SMALL)
    return tmp_path / "small.toml"


def radios(function="radio", site="Tunis", product="Town", module="Tuner"):
    """A family whose one design costs 1,700."""
    offer = {"site": site, "fixed_cost": 300, "unit_cost": 4}
    costs = {"fixed_cost": 900, "unit_cost": 1, "supply": [offer]}
    return {
        "format": "famopt-instance/1",
        "functions": [function],
        "sites": [{"name": site}],
        "products": [{"name": product, "functions": [function], "demand": 100}],
        "modules": [{"name": module, "functions": [function], **costs}],
    }


def command(*words):
    words = [sys.executable, "-m", "famopt", *map(str, words)]
    return subprocess.run(words, capture_output=True, text=True, check=False)
