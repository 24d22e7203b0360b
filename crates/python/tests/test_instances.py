import pickle
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from conftest import BIKES, ROOT, command, radios

import famopt
from famopt import Instance

WITH_RULES = ROOT / "crates/core/tests/fixtures/family-2.json"


@pytest.mark.parametrize("path", [BIKES, WITH_RULES])
@pytest.mark.filterwarnings("ignore::famopt.FamoptWarning")
def test_a_family_survives_each_of_its_forms(path):
    family = famopt.read(path)
    assert Instance.from_dict(family.to_dict()) == family
    assert Instance.from_tables(family.to_tables()) == family
    assert Instance.from_tables(**family.to_tables()) == family
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        copy = pickle.loads(pickle.dumps(family, protocol))
        assert (copy, copy.name, hash(copy)) == (family, family.name, hash(family))
    for name in ["copy.json", "copy.xlsx", "copy"]:
        family.write(name)
        assert famopt.read(name) == family
        with pytest.raises(famopt.InputError, match="force=True"):
            family.write(name)
    assert family != Instance.from_dict(radios())


@pytest.mark.parametrize("name", ["a, b", " x ", '"q"', "#1", "Total", "=1", "007", "NA", "é\n日"])
@pytest.mark.filterwarnings("ignore::famopt.FamoptWarning")
def test_any_name_survives_the_tables(name):
    family = Instance.from_dict(radios(name, name, name, name))
    assert Instance.from_tables(family.to_tables()) == family


def test_tables_may_be_frames_rows_or_columns(bikes):
    frames = {name: pd.read_csv(BIKES / f"{name}.csv") for name in ["modules", "supply", "sites"]}
    frames = {"products": pd.read_csv(BIKES / "products.csv", skiprows=1), **frames}
    forms = [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.set_index(frame.columns[0]),
        lambda frame: frame.to_dict("records"),
        lambda frame: frame.to_dict("list"),
    ]
    for form in forms:
        assert Instance.from_tables(*map(form, frames.values())) == bikes


def test_numbers_of_numpy_and_long_part_numbers_are_exact():
    data = radios()
    data["products"][0].update(demand=np.int64(100), functions=np.array(["radio"]))
    data["modules"][0].update(unit_cost=np.float32(1), functions={"radio"})
    assert Instance.from_dict(data) == Instance.from_dict(radios())

    tables = Instance.from_dict(radios()).to_tables()
    tables["modules"]["name"] = tables["supply"]["module"] = 2**60 + 1
    tables["modules"]["unit_cost"] = 1.234
    (module,) = Instance.from_tables(tables).to_dict()["modules"]
    assert (module["name"], module["unit_cost"]) == (str(2**60 + 1), 1.234)


@pytest.mark.parametrize("value", [-1, 2.5, "many", float("inf"), True, pd.Timestamp(0)])
def test_a_bad_value_is_refused_at_its_place(bikes, value):
    data = bikes.to_dict()
    data["products"][2]["demand"] = value
    with pytest.raises(famopt.InputError, match=r"products\[2\].*demand") as refusal:
        Instance.from_dict(data)
    assert "line 1" not in str(refusal.value)

    tables = bikes.to_tables()
    tables["products"] = tables["products"].astype(object)
    tables["products"].loc[2, "demand"] = value
    with pytest.raises(famopt.InputError, match=r"^products: row 2 \(demand\)"):
        Instance.from_tables(tables)


@pytest.mark.parametrize("blank", [None, float("nan"), pd.NA, ""])
def test_a_missing_value_is_an_empty_cell(bikes, blank):
    tables = bikes.to_tables()
    tables["sites"] = [site | {"capacity": blank} for site in bikes.to_dict()["sites"]]
    assert all("capacity" not in site for site in Instance.from_tables(tables).to_dict()["sites"])


def test_a_missing_or_misshapen_table_is_named(bikes):
    tables = bikes.to_tables()
    for change, error, message in [
        ({"sites": None}, famopt.InputError, '"sites"'),
        ({"sites": "sites.csv"}, TypeError, "^sites: "),
        ({"sites": {"name": ["a"], "capacity": []}}, famopt.InputError, "^sites: "),
        ({"supply": tables["supply"].drop(columns="site")}, famopt.InputError, "^supply: .*site"),
    ]:
        with pytest.raises(error, match=message):
            Instance.from_tables(tables | change)


def test_a_missing_file_is_both_bad_input_and_not_found():
    for read in [famopt.read, famopt.load]:
        with pytest.raises(FileNotFoundError, match="nowhere") as refusal:
            read("nowhere")
        assert isinstance(pickle.loads(pickle.dumps(refusal.value)), famopt.InputError)


def test_the_readers_warnings_point_at_the_caller(tmp_path):
    shutil.copytree(BIKES, "bikes")
    (tmp_path / "bikes/prices.csv").write_text("a,b\n")
    for read in [famopt.read, lambda path: famopt.solve(path, "st2", 4)]:
        with pytest.warns(famopt.FamoptWarning, match="prices") as warnings:
            read("bikes")
        assert [warning.filename for warning in warnings] == [__file__]


def test_generate_gives_the_commands_instance(tmp_path):
    printed = command("generate", "paper", "--config", "C14", "--replicate", 2).stdout
    (tmp_path / "c14.json").write_text(printed)
    assert famopt.generate("paper", config="C14", replicate=2) == famopt.read("c14.json")
    with pytest.raises(famopt.InputError, match=r"^config: .*C99"):
        famopt.generate("paper", config="C99")


def test_only_tables_need_pandas(small):
    script = f"""
import sys
sys.modules["pandas"] = sys.modules["numpy"] = None
import famopt
family = famopt.Instance.from_tables(
    [{{"name": "Town", "functions": ["radio"], "demand": 100}}],
    [{{"name": "Tuner", "functions": "radio", "fixed_cost": 900, "unit_cost": 1}}],
    [{{"module": "Tuner", "site": "Tunis", "fixed_cost": 300, "unit_cost": 4}}],
    {{"name": ["Tunis"]}},
)
answer = famopt.solve(family, "basic", 1)
assert answer.cost == 1700 and "<table" in answer._repr_html_()
famopt.run({str(small)!r}).solves
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert ended.stderr.endswith(b"ImportError: famopt's tables need pandas: pip install pandas\n")
