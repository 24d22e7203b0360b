"""Solves a model with Gurobi's or CPLEX's package, which then writes the log and the solution file of its program.

Usage: writes_own_files.py gurobi|cplex MODEL SOLUTION GAP
"""

import importlib
import sys

solver, model_file, solution_file, gap = sys.argv[1:]
if solver == "gurobi":
    model = importlib.import_module("gurobipy").read(model_file)
    model.Params.MIPGap, model.Params.ResultFile = float(gap), solution_file
    model.optimize()
else:
    model = importlib.import_module("cplex").Cplex(model_file)
    model.parameters.mip.tolerances.mipgap.set(float(gap))
    model.solve()
    if model.solution.is_primal_feasible():
        model.solution.write(solution_file)
