"""What a user of HiGHS would write in place of `simplex-batch solve`: python command.py MODEL TABLE FOLDER METHOD"""

import json
import os
import resource
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import highspy
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

STATUS = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}
STRATEGY = {"dual": 1, "primal": 4, "careful": 1}

model_path, table_path, out, method = sys.argv[1:]
highs = highspy.Highs()
for option, setting in [("output_flag", False), ("threads", 1), ("solver", "simplex")]:
    highs.setOptionValue(option, setting)
if method == "careful":
    highs.setOptionValue("primal_feasibility_tolerance", 1e-10)
    highs.setOptionValue("dual_feasibility_tolerance", 1e-10)
highs.readModel(model_path)
lp = highs.getLp()
columns, rows = ({name: k for k, name in enumerate(names)} for names in (lp.col_names_, lp.row_names_))
own = {
    "cost": np.array(lp.col_cost_),
    "lower": np.array(lp.col_lower_),
    "upper": np.array(lp.col_upper_),
    "row_lower": np.array(lp.row_lower_),
    "row_upper": np.array(lp.row_upper_),
}
now = {kind: vector.copy() for kind, vector in own.items()}

# Each distinct change is parsed once.
table = pd.read_csv(table_path, dtype={"scenario": "category", "change": "category"})
words = [change.split(":") for change in table["change"].cat.categories]
codes = table["change"].cat.codes.to_numpy()
KINDS = ["cost", "lower", "upper", "rhs", "coef"]
kinds = np.array([KINDS.index(kind) for kind, *_ in words])[codes]
places = np.array([(rows if kind in ("rhs", "coef") else columns)[name] for kind, name, *_ in words], np.int32)[codes]
others = np.array([columns[word[2]] if word[0] == "coef" else 0 for word in words])[codes]
numbers = table["value"].to_numpy(float)
matrix = [np.array(vector) for vector in (lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_)]


def own_coefficient(i, j):
    start, index, value = matrix
    return value[start[j] : start[j + 1]][index[start[j] : start[j + 1]] == i].sum()


def move(before, lines):
    """Undoes the changes of the scenario before, and makes these."""
    touched, entries = [[], [], []], {}
    for some, undo in [(before, True), (lines, False)]:
        for code in np.unique(kinds[some]):
            kind, chosen = KINDS[code], some[kinds[some] == code]
            at = places[chosen]
            if kind == "coef":
                for i, j, value in zip(at, others[chosen], numbers[chosen]):
                    entries[i, j] = None if undo else value
            elif kind == "rhs":
                for side in ("row_lower", "row_upper"):
                    now[side][at] = own[side][at] if undo else np.where(np.isinf(own[side][at]), own[side][at], numbers[chosen])
                touched[2].append(at)
            else:
                now[kind][at] = own[kind][at] if undo else numbers[chosen]
                touched[kind != "cost"].append(at)
    calls = [
        (highs.changeColsCost, ["cost"]),
        (highs.changeColsBounds, ["lower", "upper"]),
        (highs.changeRowsBounds, ["row_lower", "row_upper"]),
    ]
    for arrays, (call, vectors) in zip(touched, calls):
        if arrays:
            at = np.unique(np.concatenate(arrays))
            call(len(at), at, *(now[vector][at] for vector in vectors))
    for (i, j), value in entries.items():
        highs.changeCoeff(i, j, own_coefficient(i, j) if value is None else value)


summary, indexes, values, counts = [], [], [], []
before = np.array([], int)
groups = table.groupby("scenario", observed=True).indices
for scenario in table["scenario"].unique():
    move(before, groups[scenario])
    before = groups[scenario]
    if method == "careful":
        highs.clearSolver()
    highs.run()
    # The first basis is left to the default method.
    highs.setOptionValue("simplex_strategy", STRATEGY[method])
    status = STATUS.get(highs.getModelStatus().name, "failed")
    summary.append((scenario, status, highs.getObjectiveValue() if status == "optimal" else None))
    solution = highs.getSolution()
    plan = np.array(solution.col_value + solution.row_dual if status == "optimal" else [])
    indexes.append(np.flatnonzero(plan))
    values.append(plan[indexes[-1]])
    counts.append(len(indexes[-1]))

index, row = np.concatenate(indexes).astype(np.int32), np.repeat(np.arange(len(counts), dtype=np.int32), counts)
named = pa.DictionaryArray.from_arrays
decisions = {
    "number": row + 1,
    "model": named(np.zeros_like(row), [os.path.basename(model_path)]),
    "scenario": named(row, [scenario for scenario, *_ in summary]),
    "kind": named((index >= len(columns)).astype(np.int8), ["value", "dual"]),
    "name": named(index, [*columns, *rows]),
    "value": np.concatenate(values),
}
os.makedirs(f"{out}/decisions")
pq.write_table(pa.table(decisions), f"{out}/decisions/001.parquet")
pd.DataFrame(summary, columns=["scenario", "status", "objective"]).to_csv(f"{out}/summary.csv")

usage = resource.getrusage(resource.RUSAGE_SELF)
print("usage", json.dumps({"seconds": usage.ru_utime + usage.ru_stime, "megabytes": usage.ru_maxrss / 1024}), file=sys.stderr)
