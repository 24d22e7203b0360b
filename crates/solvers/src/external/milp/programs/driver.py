"""Solves an MPS file with a solver's Python package, and prints its claims for famopt.

Usage: driver.py PACKAGE MODEL SECONDS GAP SEED THREADS [KEY=VALUE ...]. `driver.rs` reads the lines.
"""

from __future__ import annotations

import datetime
import functools
import importlib
import json
import math
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

MARK = "famopt-driver/1 "
# Every solver's "no bound" and "no solution" is at least this large.
INFINITY = 1e20
# A better bound alone is printed once the time has grown by this factor since the last line.
SPACING = 1.05
MOST_SCIP_THREADS = 64

Values = Iterable[tuple[str, float]]


class Solve:
    """What is asked of a solver, and where it reports."""

    def __init__(self, model: str, seconds: str, gap: str, seed: str, threads: str, *parameters: str) -> None:
        self.model, self.seconds, self.gap, self.seed = model, float(seconds), float(gap), int(seed)
        self.threads = int(threads)
        self.parameters = [parameter.split("=") for parameter in parameters]
        self.start = time.monotonic()
        self.has_ended = False
        self.printed_at, self.printed_bound = 0.0, -math.inf

    def elapsed(self) -> float:
        return time.monotonic() - self.start

    def seconds_left(self) -> float:
        return max(self.seconds - self.elapsed(), 1e-3)

    def set_parameters(self, set_one: Callable[[str, str], object]) -> None:
        """Gives the solver each of the user's parameters, and ends at one that it does not take."""
        for key, value in self.parameters:
            try:
                set_one(key, value)
            except Exception as error:  # noqa: BLE001 - each package has errors of its own
                sys.exit(f"refused parameter {key}={value}: {error}")

    def bound(self, bound: float) -> None:
        if bound > self.printed_bound and self.elapsed() >= SPACING * self.printed_at:
            self.report(None, bound)

    def report(self, values: Values | None, bound: float, **last_word: object) -> None:
        """The last word has an `ending`, and may have `infeasible` and `nodes`. Nothing after it is printed."""
        if self.has_ended:
            return
        self.has_ended = "ending" in last_word
        self.printed_at, self.printed_bound = self.elapsed(), bound
        claims = {
            "values": None if values is None else {name: float(value) for name, value in values if value},
            "bound": bound if abs(bound) < INFINITY else None,
        }
        # The solver may have left a line of its own unfinished. One write keeps this line whole among threads.
        print(f"\n{MARK}{json.dumps({**claims, **last_word})}\n", end="", flush=True)


def literal(text: str) -> object:
    """The number or truth value that `text` spells, or else the text."""
    try:
        return json.loads(text)
    except ValueError:
        return text


def gurobi(gurobipy: Any, solve: Solve) -> None:
    model = gurobipy.read(solve.model)
    columns = model.getVars()
    names = model.getAttr("VarName", columns)
    event, status = gurobipy.GRB.Callback, gurobipy.GRB.Status

    def on_event(model: Any, where: int) -> None:
        if where == event.MIPSOL:
            solve.report(zip(names, model.cbGetSolution(columns)), model.cbGet(event.MIPSOL_OBJBND))
        elif where == event.MIP:
            solve.bound(model.cbGet(event.MIP_OBJBND))

    def set_parameter(key: str, value: str) -> None:
        # Some versions only warn of an unknown name, and move a value into its range.
        model.setParam(key, literal(value))
        if model.getParamInfo(key)[2] != literal(value):
            raise ValueError("out of range")

    parameters = model.Params
    parameters.Threads, parameters.Seed, parameters.MIPGap = solve.threads, solve.seed, solve.gap
    parameters.TimeLimit = solve.seconds_left()
    solve.set_parameters(set_parameter)
    model.optimize(on_event)
    stopped = (status.TIME_LIMIT, status.NODE_LIMIT, status.SOLUTION_LIMIT, status.INTERRUPTED)
    has_bound = model.Status in (status.OPTIMAL, *stopped)
    solve.report(
        zip(names, model.getAttr("X", columns)) if model.SolCount else None,
        model.ObjBound if has_bound else -math.inf,
        # Every column is bounded, so the model is not unbounded.
        infeasible=model.Status in (status.INFEASIBLE, status.INF_OR_UNBD),
        nodes=int(model.NodeCount),
        ending=f"status {model.Status}",
    )


def cplex(package: Any, solve: Solve) -> None:
    model = package.Cplex(solve.model)
    names = model.variables.get_names()

    class Progress:
        best = INFINITY

        def invoke(self, context: Any) -> None:
            cost = context.get_double_info(context.info.best_solution)
            bound = context.get_double_info(context.info.best_bound)
            if cost < self.best:
                self.best = cost
                solve.report(zip(names, context.get_incumbent()), bound)
            else:
                solve.bound(bound)

    # Unlike the older callbacks, this kind leaves CPLEX's dynamic search on.
    model.set_callback(Progress(), package.callbacks.Context.id.global_progress)
    parameters = model.parameters
    parameters.threads.set(solve.threads)
    parameters.randomseed.set(solve.seed)
    parameters.mip.tolerances.mipgap.set(solve.gap)
    parameters.mip.tolerances.absmipgap.set(0)
    parameters.timelimit.set(solve.seconds_left())
    solve.set_parameters(lambda key, value: functools.reduce(getattr, key.split("."), parameters).set(literal(value)))
    model.solve()
    solution = model.solution
    status = solution.status
    infeasible = solution.get_status() in (status.MIP_infeasible, status.MIP_infeasible_or_unbounded)
    solve.report(
        zip(names, solution.get_values()) if solution.is_primal_feasible() else None,
        -math.inf if infeasible else solution.MIP.get_best_objective(),
        infeasible=infeasible,
        nodes=solution.progress.get_num_nodes_processed(),
        ending=solution.get_status_string(),
    )


def scip(pyscipopt: Any, solve: Solve) -> None:
    model = pyscipopt.Model()
    model.readProblem(solve.model)
    columns = model.getVars()
    events = pyscipopt.SCIP_EVENTTYPE

    def best() -> Values:
        solution = model.getBestSol()
        return ((column.name, model.getSolVal(solution, column)) for column in columns)

    def on_event(model: Any, event: Any) -> None:
        if event.getType() == events.BESTSOLFOUND:
            solve.report(best(), -math.inf)
        elif model.getStage() <= pyscipopt.SCIP_STAGE.SOLVING:
            # Later, while the search is being freed, the bound is the cost of the best solution.
            solve.bound(model.getDualbound())

    model.attachEventHandlerCallback(on_event, [events.BESTSOLFOUND, events.DUALBOUNDIMPROVED])
    model.setParam("randomization/randomseedshift", solve.seed)
    model.setParam("limits/gap", solve.gap)
    model.setParam("limits/time", solve.seconds_left())
    solve.set_parameters(lambda key, value: model.setParam(key, literal(value)))
    if solve.threads == 1:
        model.optimize()
    else:
        # SCIP's tree search has one thread. This races several that differ in their settings and share bounds.
        model.setParam("parallel/maxnthreads", min(solve.threads, MOST_SCIP_THREADS))
        model.solveConcurrent()
    solve.report(
        best() if model.getNSols() else None,
        model.getDualbound(),
        infeasible=model.getStatus() in ("infeasible", "inforunbd"),
        nodes=model.getNTotalNodes(),
        ending=model.getStatus(),
    )


def cp_sat(_: Any, solve: Solve) -> None:
    mathopt = importlib.import_module("ortools.math_opt.python.mathopt")
    converter = importlib.import_module("ortools.math_opt.io.python.mps_converter")
    model = mathopt.Model.from_model_proto(converter.mps_to_model_proto(Path(solve.model).read_text()))
    # The weights of listed BOMs are continuous in the file, and whole in every design.
    for column in model.variables():
        column.integer = True

    def named(values: Any) -> Values:
        return ((column.name, value) for column, value in values.items())

    def on_solution(data: Any) -> Any:
        solve.report(named(data.solution), -math.inf)
        return mathopt.CallbackResult()

    parameters = mathopt.SolveParameters(
        threads=solve.threads,
        random_seed=solve.seed,
        relative_gap_tolerance=solve.gap,
        absolute_gap_tolerance=0,
        time_limit=datetime.timedelta(seconds=solve.seconds_left()),
    )
    # On one thread CP-SAT leaves most constraints out of its relaxation, unless it is told otherwise.
    parameters.cp_sat.linearization_level = 2
    # It would cut every quantity off at ten million.
    parameters.cp_sat.mip_max_bound = 1e9
    text_format = importlib.import_module("google.protobuf.text_format")
    solve.set_parameters(lambda key, value: text_format.Merge(f"{key}: {value}", parameters.cp_sat))
    events = mathopt.CallbackRegistration(events={mathopt.Event.MIP_SOLUTION})
    result = mathopt.solve(
        model, mathopt.SolverType.CP_SAT, params=parameters, callback_reg=events, cb=on_solution
    )
    reason, reasons = result.termination.reason, mathopt.TerminationReason
    solve.report(
        named(result.variable_values()) if result.has_primal_feasible_solution() else None,
        result.termination.objective_bounds.dual_bound,
        infeasible=reason in (reasons.INFEASIBLE, reasons.INFEASIBLE_OR_UNBOUNDED),
        ending=f"{reason.name} {result.termination.detail}",
    )


def highs(highspy: Any, solve: Solve) -> None:
    model = highspy.Highs()
    model.readModel(solve.model)
    names = model.getLp().col_names_

    def on_solution(event: Any) -> None:
        solve.report(zip(names, event.data_out.mip_solution), event.data_out.mip_dual_bound)

    def set_parameter(key: str, value: str) -> None:
        if model.setOptionValue(key, value) != highspy.HighsStatus.kOk:
            raise ValueError("no such option, or out of range")

    model.cbMipImprovingSolution.subscribe(on_solution)
    model.cbMipInterrupt.subscribe(lambda event: solve.bound(event.data_out.mip_dual_bound))
    model.setOptionValue("threads", solve.threads)
    model.setOptionValue("random_seed", solve.seed)
    model.setOptionValue("mip_rel_gap", solve.gap)
    model.setOptionValue("mip_abs_gap", 0.0)
    model.setOptionValue("time_limit", solve.seconds_left())
    solve.set_parameters(set_parameter)
    model.run()
    status, statuses, info = model.getModelStatus(), highspy.HighsModelStatus, model.getInfo()
    has_bound = status in (statuses.kOptimal, statuses.kTimeLimit, statuses.kSolutionLimit)
    has_solution = info.primal_solution_status == highspy.kSolutionStatusFeasible
    solve.report(
        zip(names, model.getSolution().col_value) if has_solution else None,
        info.mip_dual_bound if has_bound else -math.inf,
        infeasible=status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible),
        nodes=max(info.mip_node_count, 0),
        ending=model.modelStatusToString(status),
    )


SOLVERS = {"gurobipy": gurobi, "cplex": cplex, "pyscipopt": scip, "ortools": cp_sat, "highspy": highs}
# A shell's exit code for a program that cannot start, which famopt takes for a fault of the machine.
CANNOT_START = 127


def main() -> None:
    name, *arguments = sys.argv[1:]
    solve = Solve(*arguments)
    try:
        package = importlib.import_module(name)
    except ImportError as error:
        print(f"cannot import {name}: {error}", file=sys.stderr)
        sys.exit(CANNOT_START)
    try:
        SOLVERS[name](package, solve)
    except getattr(package, "GurobiError", ()) as error:
        # Only its number tells that a fault, such as a token server out of reach, is one of the licence.
        sys.exit(f"Error {error.errno}: {error}")


if __name__ == "__main__":
    main()
