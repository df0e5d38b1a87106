"""Goes through a study with native HiGHS in each of three ways, and prints the fastest. highs.ts writes the input."""

import json
import os
import signal
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import highspy
import numpy as np

STATUS = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}
PRIMAL_SIMPLEX = 4


def load(model):
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(model["cost"]), len(model["rowLower"])
    lp.sense_ = highspy.ObjSense.kMaximize if model["sense"] == "maximize" else highspy.ObjSense.kMinimize
    lp.offset_, lp.col_cost_ = model["constant"], model["cost"]
    lp.col_lower_, lp.col_upper_ = model["columnLower"], model["columnUpper"]
    lp.row_lower_, lp.row_upper_ = model["rowLower"], model["rowUpper"]
    matrix = model["matrix"]
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix["start"], matrix["index"], matrix["value"]
    highs = highspy.Highs()
    for option, value in [("output_flag", False), ("threads", 1), ("solver", "simplex")]:
        highs.setOptionValue(option, value)
    highs.passModel(lp)
    return highs


def calls_of(highs, step):
    """One call for each kind of change, with its arrays made beforehand."""
    calls = [(highs.changeCoeff, entry) for entry in step["entries"]]
    kinds = {"costs": highs.changeColsCost, "columns": highs.changeColsBounds, "rows": highs.changeRowsBounds}
    for kind, change in kinds.items():
        places, *vectors = step[kind]
        if places:
            calls.append((change, (len(places), np.array(places, np.int32), *(np.array(v, float) for v in vectors))))
    return calls


def run_study(highs, steps, strategy):
    answers, iterations = [], 0
    began = time.process_time()
    for calls in steps:
        for change, arguments in calls:
            change(*arguments)
        if strategy == "afresh":
            highs.clearSolver()
        # The first basis of a study is left to the default method.
        elif strategy == "primal" and (len(steps) == 1 or highs.getInfo().basis_validity):
            highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
        highs.run()
        status = STATUS.get(highs.getModelStatus().name, "failed")
        highs.getSolution()
        answers.append({"status": status, "objective": highs.getObjectiveValue() if status == "optimal" else None})
        iterations += highs.getInfo().simplex_iteration_count
    return {"seconds": time.process_time() - began, "answers": answers, "iterations": iterations, "strategy": strategy}


def run_in_copy(highs, steps, strategy, most_seconds):
    """A forked process gives each run the same start. It ends with no result after so many CPU seconds, unless 0."""
    source, sink = os.pipe()
    if os.fork() == 0:
        signal.setitimer(signal.ITIMER_PROF, most_seconds)
        result = run_study(highs, steps, strategy)
        signal.setitimer(signal.ITIMER_PROF, 0)
        with os.fdopen(sink, "w") as pipe:
            json.dump(result, pipe)
        os._exit(0)
    os.close(sink)
    with os.fdopen(source) as pipe:
        text = pipe.read()
    os.wait()
    return json.loads(text) if text else None


def fastest_run(study):
    highs = load(study["model"])
    steps = [calls_of(highs, step) for step in study["steps"]]
    if study["careful"]:
        highs.setOptionValue("primal_feasibility_tolerance", 1e-10)
        highs.setOptionValue("dual_feasibility_tolerance", 1e-10)
        return run_study(highs, steps, "afresh")
    if study["startsSolved"]:
        highs.run()
    # The likeliest winner goes first, since its time cuts the others short.
    strategies = ["afresh", "dual", "primal"] if study["startsSolved"] else ["dual", "primal", "afresh"]
    if len(steps) == 1 and not study["startsSolved"]:
        strategies.remove("afresh")
    best = first = None
    for strategy in strategies:
        run = run_in_copy(highs, steps, strategy, best["seconds"] if best else 0)
        first = first or run
        if run and all(answer["status"] != "failed" for answer in run["answers"]):
            best = run if not best or run["seconds"] < best["seconds"] else best
    best = best or first
    for _ in range(int(study["leastSeconds"] / best["seconds"])):
        run = run_in_copy(highs, steps, best["strategy"], 0)
        best = run if run["seconds"] < best["seconds"] else best
    return best


json.dump(fastest_run(json.load(sys.stdin)), sys.stdout)
