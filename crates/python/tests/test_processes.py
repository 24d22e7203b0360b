"""Threads, process pools and Ctrl-C."""

import json
import multiprocessing
import resource
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import famopt
from famopt._command import installed_program

# No solver proves this family in the time of a test.
HARD = """
name = "hard"
seed = 1
replicates = 1
strategies = ["basic"]
max_times = [4]
family = { functions = 16, products = 120, product_functions = [5, 9], modules = 1500 }
costs = [{ name = "even", x = 1, y = 5, z = 5 }]
"""
# Long enough for a loaded machine. It only keeps a test that fails from waiting forever.
PATIENCE = 120


@pytest.fixture
def hard(tmp_path):
    (tmp_path / "hard.toml").write_text(HARD)
    family = famopt.generate("hard.toml", "even")
    family.write("hard.json")
    return family


def interrupted(words):
    """Sends Ctrl-C once the program has printed a line of progress."""
    with subprocess.Popen(
        words,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A job in a script's background starts with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    ) as process:
        try:
            assert process.stderr.readline()
            process.send_signal(signal.SIGINT)
            printed, errors = process.communicate(timeout=PATIENCE)
        finally:
            process.kill()
    assert process.returncode == 0, errors
    return printed


@pytest.mark.parametrize(
    ("call", "partial"),
    [
        ("solve('hard.json', 'basic', 4", "Answer"),
        ("solve('hard.json', 'basic', 4, solver='microlp'", "Answer"),
        ("explain('hard.json', 'basic', 4, time_limit=9999", "Answer"),
        (
            "propose('hard.json', 'st1', 3, module_cost=900, modules=2000, time_limit=9999",
            "Proposal",
        ),
        ("sweep('hard.json', 'basic', 4, time_limit=9999", "NoneType"),
        ("run('hard.toml'", "NoneType"),
        ("compare('hard.toml', ['native', 'microlp'], time_limit=9999", "NoneType"),
    ],
)
def test_ctrl_c_stops_a_call_and_python_goes_on(hard, call, partial):
    script = f"""
import famopt
try:
    famopt.{call}, quiet=False)
except KeyboardInterrupt as stop:
    print(type(getattr(stop, "partial", None)).__name__)
print(famopt.solve(famopt.generate("quick", "C1"), "st", 4).status)
"""
    assert interrupted([sys.executable, "-Wignore", "-c", script]).split() == [partial, "optimal"]


def test_ctrl_c_makes_the_command_give_its_best_design(hard):
    words = ["solve", "hard.json", "--strategy=st2", "--max-time=4", "--json"]
    assert json.loads(interrupted([installed_program(), *words]))["status"] == "feasible"


def test_a_general_solver_runs_in_a_worker(bikes):
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt
    assert famopt.solve(bikes, "st2", 4, solver="microlp").status == "optimal"
    assert resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt > before


def test_other_threads_run_during_a_solve(hard):
    solving = threading.Thread(target=lambda: famopt.solve(hard, "basic", 4, time_limit=2))
    solving.start()
    turns = 0
    while solving.is_alive():
        solving.join(0.01)
        turns += 1
    assert turns > 20


def test_threads_and_processes_give_the_same_answers(bikes):
    problems = [(bikes, strategy, 4) for strategy in ["basic", "st1", "st2", "st"]]
    expected = [famopt.solve(*problem) for problem in problems]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(lambda problem: famopt.solve(*problem), problems)) == expected
    for method in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(method).Pool(2) as pool:
            assert pool.starmap_async(famopt.solve, problems).get(PATIENCE) == expected
            with pytest.raises(famopt.InputError, match=r"^strategy: "):
                pool.apply_async(famopt.solve, (bikes, "none", 4)).get(PATIENCE)


def test_a_forked_process_can_report_after_its_parent(small):
    here = famopt.run(small)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        there = pool.apply_async(famopt.run, (small,), {"out": "child"}).get(PATIENCE)
    assert there.solves.equals(here.solves)
