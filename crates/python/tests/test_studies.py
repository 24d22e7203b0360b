import os
import pickle
import shlex
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from conftest import ROOT, command

import famopt


def test_a_run_gives_what_it_wrote(small, capfd):
    assert famopt.run(small, dry_run=True).summary == "16 solves: 0 done, 16 to do"
    results = famopt.run(small, out=".")
    assert capfd.readouterr() == ("", "")
    solves = results.solves
    assert solves.equals(famopt.load("results/small").solves)
    assert solves.equals(pickle.loads(pickle.dumps(results)).solves)
    assert list(solves) == list(pd.read_csv("results/small/solves.csv"))
    assert set(solves.config) == {"NA", "-1"}
    assert len(solves.groupby(["variant", "config"])) == 2
    assert len(results.timings) == len(solves) == 16
    assert results.manifest["program"] == f"famopt {famopt.__version__}"
    assert command("verify", results.path).returncode == 0

    row = solves.iloc[-1]
    family = famopt.generate(small, row.config, row.replicate)
    assert famopt.solve(family, row.strategy, row.max_time).cost == pytest.approx(row.cost, 1e-4)


def test_filters_take_one_value_or_several(small, capfd):
    results = famopt.run(small, configs="NA", replicates=range(1, 3), max_times=3, quiet=False)
    assert len(results.solves) == 4
    assert "4 to do" in capfd.readouterr().err
    for key, value in [("configs", []), ("configs", "C1"), ("strategies", "all"), ("shard", "3/2")]:
        with pytest.raises(famopt.InputError, match=f"^{key}: "):
            famopt.run(small, **{key: value})


def test_shards_merge(small):
    parts = [famopt.run(small, shard=f"{part}/2") for part in (1, 2)]
    assert command("merge", small).returncode == 0
    assert sum(len(part.solves) for part in parts) == len(famopt.load("results/small").solves)


def test_a_comparison_has_a_row_for_each_solver(small):
    results = famopt.compare(small, ["native", "microlp"], configs="NA", replicates=1)
    costs = results.solves.pivot(index=["strategy", "max_time"], columns="solver", values="cost")
    assert list(costs.microlp) == pytest.approx(list(costs.native), rel=1e-4)


def test_a_sweep_keeps_its_rows_and_can_be_repeated(bikes):
    first = famopt.sweep(bikes, ["basic", "st2"], [4], demand=0.5, options={"tabu": False})
    second = famopt.sweep(bikes, ["basic", "st2"], [4])
    assert list(second.solves.cost) == [615_960, 561_700]
    assert list(second.tables["savings"].Cost) == [615_960, 561_700]
    assert (first.solves.cost < second.solves.cost).all()
    assert "Saving" in str(second)

    words = shlex.split(second.manifest["command"])[1:]
    assert command(*words, "--out", "again").returncode == 0
    assert famopt.load("again/results/e-bikes").solves.equals(second.solves)


@pytest.mark.parametrize("name", ["study-1", "sweep-1", "comparison-1"])
def test_results_of_earlier_releases_load(name):
    folder = ROOT / "crates/cli/tests/studies/fixtures" / name
    assert len(famopt.load(folder).solves) == len(pd.read_csv(folder / "solves.csv"))


def test_damaged_results_are_refused(small):
    solves = famopt.run(small).path / "solves.csv"
    solves.write_text(solves.read_text().replace("optimal", "fine", 1))
    with pytest.raises(famopt.InputError, match=r"solves\.csv: line 2"):
        famopt.load(solves.parent)


@pytest.mark.parametrize("way", ["function", "command"])
def test_slurm_jobs_start_the_installed_command(small, tmp_path, monkeypatch, way):
    mocks = tmp_path / "mocks"
    mocks.mkdir()
    for name, line in [("sbatch", "echo 7"), ("squeue", "true")]:
        (mocks / name).write_text(f"#!/bin/sh\n{line}\n")
        (mocks / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(mocks), prepend=os.pathsep)
    if way == "function":
        assert famopt.run(small, slurm=True, shards=1).path is None
    else:
        assert command("run", small, "--slurm", "--shards=1").returncode == 0

    monkeypatch.setenv("SLURM_ARRAY_TASK_ID", "1")
    scripts = sorted(Path(".famopt").rglob("*.sh"), key=lambda path: "merge" in path.name)
    assert [subprocess.call(["sh", script]) for script in scripts] == [0, 0]
    assert len(famopt.load("results/small").solves) == 16
