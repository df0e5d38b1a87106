"""Solves one integer model with native HiGHS for each path on standard input, and prints its CPU time as JSON."""
import json
import sys
import time

import highspy

for line in sys.stdin:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    highs.readModel(line.rstrip("\n"))
    started = time.process_time()
    highs.run()
    seconds = time.process_time() - started
    print(json.dumps({"seconds": seconds, "objective": highs.getObjectiveValue()}))
