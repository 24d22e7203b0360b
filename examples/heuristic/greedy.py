"""A randomized greedy heuristic, as an example of an algorithm that famopt runs.

Usage: greedy.py INSTANCE STRATEGY MAX_TIME SECONDS SEED

It makes each module at one site and never repeats a function, so it can miss designs that exist.
"""

import json
import math
import random
import sys
import time
from pathlib import Path
from typing import Any

Json = dict[str, Any]
TRIES = 300


def most_extra(strategy: str, product: Json) -> float:
    """How many functions a product may hold that it did not order."""
    by_strategy = float(strategy.removeprefix("st").removeprefix("red") or "inf") if strategy.startswith("st") else 0
    return float(min(by_strategy, product.get("max_added", math.inf), product.get("max_extra", math.inf)))


def construct(family: Json, strategy: str, max_time: float, rng: random.Random) -> tuple[float, Json] | None:
    """Covers each product with the modules that are cheapest for each function, give or take some noise."""
    room = {site["name"]: site.get("capacity", math.inf) for site in family["sites"]}
    boms: dict[str, list[str]] = {}
    production: dict[str, dict[str, int]] = {}
    total = 0.0
    for product in rng.sample(family["products"], len(family["products"])):
        ordered, units = set(product["functions"]), product["demand"]
        held: set[str] = set()
        time_left = max_time
        while not ordered <= held:
            choices = []
            for module in family["modules"]:
                functions, sites = set(module["functions"]), production.get(module["name"])
                after = time_left - module.get("time", 1)
                if functions & held or not functions & ordered or module.get("min_sites", 1) > 1:
                    continue
                if len((held | functions) - ordered) > most_extra(strategy, product):
                    continue
                if after < 0 or (after == 0 and not ordered <= held | functions):
                    continue
                for offer in module["supply"]:
                    if (sites and offer["site"] not in sites) or offer.get("workload", 1) * units > room[offer["site"]]:
                        continue
                    fixed = 0 if sites else module["fixed_cost"] + offer["fixed_cost"]
                    cost = fixed + (module["unit_cost"] + offer["unit_cost"]) * units
                    choices.append((cost / len(functions & ordered) * rng.uniform(0.7, 1.3), cost, module, offer))
            if not choices:
                return None
            _, cost, module, offer = min(choices, key=lambda choice: choice[0])
            boms.setdefault(product["name"], []).append(module["name"])
            production.setdefault(module["name"], {offer["site"]: 0})[offer["site"]] += units
            room[offer["site"]] -= offer.get("workload", 1) * units
            held |= set(module["functions"])
            time_left -= module.get("time", 1)
            total += cost
    return total, {"boms": boms, "production": production}


def main() -> None:
    file, strategy, max_time, seconds, seed = sys.argv[1:]
    deadline = time.monotonic() + float(seconds)
    family = json.loads(Path(file).read_text(encoding="utf-8"))
    rng = random.Random(int(seed))
    best = math.inf
    for _ in range(TRIES):
        found = construct(family, strategy, float(max_time), rng)
        if found and found[0] < best:
            best, design = found
            # Each better design is printed at once, so that it counts even if this program is stopped.
            print(json.dumps({"status": "feasible", "cost": best, "bound": None, "design": design}), flush=True)
        if time.monotonic() > deadline:
            break
    if best == math.inf:
        print(json.dumps({"status": "unknown", "reason": "every try ran into a limit"}))


if __name__ == "__main__":
    main()
