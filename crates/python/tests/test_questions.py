import json
import pickle
import shutil
from html.parser import HTMLParser
from pathlib import Path

import pandas as pd
import pytest
from conftest import BIKES, ORDERS, ROOT, command, radios

import famopt


def test_an_answer_has_a_design_that_checks(bikes, capfd):
    answer = famopt.solve(bikes, "st2", max_time=4, time_limit=10)
    assert (answer.status, answer.cost, answer.reason) == ("optimal", 561_700, None)
    assert answer.cost * (1 - 1e-4) <= answer.bound <= answer.cost
    assert famopt.check(bikes, answer.design, "st2", max_time=4) == answer.cost
    assert famopt.check(bikes, answer) == answer.cost
    assert answer.tables["costs"].cost.iloc[:4].sum() == answer.cost
    assert answer.tables["production"].units.dtype == "int64"
    assert capfd.readouterr() == ("", "")

    copy = pickle.loads(pickle.dumps(answer))
    assert (copy, str(copy), copy.design) == (answer, str(answer), answer.design)
    assert copy.tables["boms"].equals(answer.tables["boms"])


def test_a_broken_design_is_refused_with_its_rule(bikes):
    design = famopt.solve(bikes, "st2", 4).design
    with pytest.raises(famopt.CheckError, match="extra functions"):
        famopt.check(bikes, design, "basic", 4)
    with pytest.raises(famopt.CheckError, match=r"to assemble.*\(3\)"):
        famopt.check(bikes, design, "st2", 1)
    with pytest.raises(famopt.CheckError, match="are required"):
        famopt.check(bikes, design, demand=2)
    design["boms"]["City"] = ["Dashh"]
    with pytest.raises(famopt.InputError, match=r'^design: boms: .*"Dash"'):
        famopt.check(bikes, design)


def test_no_design_is_an_answer_with_a_reason(bikes):
    answer = famopt.solve(bikes, "basic", 3)
    assert (answer.status, answer.cost, answer.design) == ("infeasible", None, None)
    assert "Commuter Secure" in answer.reason
    assert "<table" in answer._repr_html_()
    for nothing in [answer, answer.design]:
        with pytest.raises(famopt.InputError, match=r"^design: "):
            famopt.check(bikes, nothing)


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"without_site": "Porto", "demand": 0.5}, "--without-site Porto --demand 0.5"),
        ({"without_module": ["Dash", "Cockpit"]}, "--without-module Dash --without-module Cockpit"),
        ({"max_modules": 4, "gap": 0.05}, "--max-modules 4 --gap 0.05"),
        ({"options": {"tabu": False}, "statistics": True}, "--option tabu=false --statistics"),
        ({"solver": "tabu", "iterations": 20, "seed": 3}, "--solver tabu --iterations 20 --seed 3"),
        ({"solver": "microlp", "formulation": "flow"}, "--solver microlp --formulation flow"),
        ({"keep": "old.json", "baseline": Path("old.json")}, "--keep old.json --baseline old.json"),
    ],
)
def test_keywords_do_what_the_flags_do(bikes, keywords, flags):
    famopt.solve(bikes, "basic", 4, out="old.json")
    printed = command("solve", BIKES, "--strategy=st2", "--max-time=4", "--json", *flags.split())
    assert famopt.solve(bikes, "st2", 4, **keywords).to_dict() == json.loads(printed.stdout)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("strategy", "st-2"),
        ("max_time", float("nan")),
        ("time_limit", -1),
        ("gap", 2),
        ("threads", 0),
        ("threads", 10**6),
        ("seed", -1),
        ("solver", "nativ"),
        ("formulation", "weak"),
        ("options", {"taboo": 1}),
        ("max_modules", 0),
        ("without_site", "Oslo"),
        ("demand", -1),
        ("keep", {"boms": {}}),
        ("out", "answer.pdf"),
    ],
)
def test_a_bad_keyword_is_named(bikes, key, value):
    with pytest.raises(famopt.InputError, match=f"^{key}: "):
        famopt.solve(bikes, **{"strategy": "st2", "max_time": 4, key: value})
    with pytest.raises(TypeError, match=f"^{key}: "):
        famopt.solve(bikes, **{"strategy": "st2", "max_time": 4, key: 1j})


def test_each_solver_of_the_build_agrees():
    family = famopt.Instance.from_dict(radios())
    at_hand = {solver.name: solver for solver in famopt.solvers() if solver.version}
    assert at_hand["native"].options["tabu"][0] == "true"
    for name in at_hand:
        assert famopt.solve(family, "basic", 1, solver=name, time_limit=20).cost == 1700, name


def test_a_solvers_package_is_looked_for_in_this_python(tmp_path, monkeypatch):
    (tmp_path / "gurobipy-99.0.dist-info").mkdir()
    (tmp_path / "gurobipy-99.0.dist-info/METADATA").write_text("Name: gurobipy\nVersion: 99.0\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("FAMOPT_PYTHON", raising=False)
    versions = {solver.name: solver.version for solver in famopt.solvers()}
    assert versions["gurobi"].endswith("gurobipy 99.0")


def test_an_algorithm_of_ones_own_is_a_solver():
    experiment = ROOT / "examples/heuristic/heuristic.toml"
    family = famopt.generate(experiment, "even")
    answer = famopt.solve(family, "st1", 3, solver="greedy", solvers_from=experiment, time_limit=5)
    assert answer.cost >= famopt.solve(family, "st1", 3).bound


def test_an_earlier_answer_is_a_baseline(bikes):
    basic = famopt.solve(bikes, "basic", 4)
    answer = famopt.solve(bikes, "st2", 4, baseline=basic)
    assert answer.to_dict()["baseline"]["saving"] == basic.cost - answer.cost


def test_files_spare_the_family_and_a_failed_one_keeps_the_answer():
    shutil.copytree(BIKES, "bikes")
    family = pickle.loads(pickle.dumps(famopt.read("bikes")))
    with pytest.raises(famopt.InputError, match="the family is read from there"):
        famopt.solve(family, "st2", 4, out="bikes")
    with pytest.raises(OSError, match=r"answer\.json") as failure:
        famopt.solve(family, "st2", 4, out=["bikes/sites.csv/answer.json", "answer.html"])
    assert Path("answer.html").read_text() == failure.value.partial.to_html()


def test_a_certificate_proves_its_own_problem_only(bikes):
    answer = famopt.solve(bikes, "st2", 4, certificate="proof.gz")
    assert famopt.check_certificate(bikes, "proof.gz", "st2", 4) == answer.cost
    with pytest.raises(famopt.CheckError):
        famopt.check_certificate(bikes, "proof.gz", "st", 6)


def test_explain_agrees_with_a_what_if(bikes):
    worth = famopt.explain(bikes, "st2", 4).tables["without_module"].dropna(subset="cost_high")
    without = famopt.solve(bikes, "st2", 4, without_module=worth.module.iloc[0])
    assert worth.cost_high.iloc[0] == pytest.approx(without.cost, rel=1e-4)


def test_a_proposal_is_the_commands_and_can_be_solved():
    command("propose", ORDERS, "family.json", "--strategy=st1", "--max-time=3", "--module-cost=900")
    tables = {name: pd.read_csv(ORDERS / f"{name}.csv") for name in ["functions", "sites"]}
    tables["products"] = pd.read_csv(ORDERS / "products.csv", skiprows=1)
    for orders in [ORDERS, tables]:
        proposal = pickle.loads(pickle.dumps(famopt.propose(orders, "st1", 3, module_cost=900)))
        assert proposal == famopt.read("family.json")
        assert proposal.complete
    assert famopt.solve(proposal, "st1", 3).status == "optimal"


@pytest.mark.parametrize("max_time", [0, 1])
def test_names_stay_text_in_a_notebook(max_time):
    name = '<img src=x onerror="alert(1)"></table>$a$&amp;'
    family = famopt.Instance.from_dict(radios(name, name, name, name), name=name)
    tags, texts = set(), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.add(tag)
    parser.handle_data = texts.append
    parser.feed(famopt.explain(family, "basic", max_time)._repr_html_())
    assert "table" in tags
    assert not tags & {"img", "script", "style"}
    assert name in texts
