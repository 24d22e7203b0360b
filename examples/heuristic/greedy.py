"""A randomized greedy heuristic, as an example of an algorithm that famopt runs.

Usage: greedy.py INSTANCE STRATEGY MAX_TIME SECONDS SEED

It chooses BOMs first and sites afterwards, and never repeats a function, so it can miss designs that exist.
"""

from __future__ import annotations

import json
import math
import random
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

Json = dict[str, Any]
TRIES = 200
TRIES_FOR_A_BOM = 20
NOISE = 0.4


def most_extra(strategy: str, product: Json) -> float:
    """How many functions a product may hold that it did not order."""
    if not strategy.startswith("st"):
        return 0
    limit = strategy.removeprefix("st").removeprefix("red") or math.inf
    return min(map(float, [limit, product.get("max_added", math.inf), product.get("max_extra", math.inf)]))


def choose_bom(
    product: Json, modules: list[Json], extra: float, time_left: float, units: Counter[str]
) -> list[str]:
    """Adds the module that is cheapest for each function, give or take some noise. Empty at a dead end."""
    ordered, held, bom = set(product["functions"]), set[str](), []

    def fits(module: Json) -> bool:
        functions, left = set(module["functions"]), time_left - module.get("time", 1)
        is_useful = bool(functions & ordered) and not functions & held and bool(module["supply"])
        is_in_time = left > 0 or (left == 0 and ordered <= held | functions)
        return is_useful and is_in_time and len((held | functions) - ordered) <= extra

    def price(module: Json) -> float:
        costs = [module, min(module["supply"], key=lambda offer: offer["unit_cost"])]
        is_new = module["name"] not in units
        total: float = sum(
            cost["fixed_cost"] * is_new + cost["unit_cost"] * product["demand"] for cost in costs
        )
        return total / len(ordered.intersection(module["functions"])) * random.lognormvariate(0, NOISE)

    while not ordered <= held:
        module = min(filter(fits, modules), key=price, default=None)
        if module is None:
            return []
        bom.append(module["name"])
        held.update(module["functions"])
        time_left -= module.get("time", 1)
    return bom


def choose_sites(module: Json, units: int, room: dict[str, float]) -> dict[str, int]:
    """Gives the cheapest sites their minimum shares, and then fills them in turn. Empty if no number of them will do."""
    offers = sorted(module["supply"], key=lambda offer: offer["fixed_cost"] + offer["unit_cost"] * units)
    for count in range(
        max(module.get("min_sites", 1), 1), min(module.get("max_sites", len(offers)), len(offers)) + 1
    ):
        plan = {
            offer["site"]: max(math.ceil(offer.get("min_share", 0) * units), 1) for offer in offers[:count]
        }
        loads = {}
        for offer in offers[:count]:
            site, workload = offer["site"], offer.get("workload", 1)
            most = room[site] / workload if workload else math.inf
            plan[site] += max(int(min(units - sum(plan.values()), most - plan[site])), 0)
            loads[site] = workload * plan[site]
        if sum(plan.values()) == units and all(load <= room[site] for site, load in loads.items()):
            room.update({site: room[site] - load for site, load in loads.items()})
            return plan
    return {}


def construct(family: Json, strategy: str, max_time: float) -> tuple[float, Json] | None:
    """One design and its cost, unless this try runs into a limit."""
    boms, production, units, cost = {}, {}, Counter[str](), 0.0
    for product in random.sample(family["products"], len(family["products"])):
        extra = most_extra(strategy, product)
        tries = (
            choose_bom(product, family["modules"], extra, max_time, units) for _ in range(TRIES_FOR_A_BOM)
        )
        bom = boms[product["name"]] = next(filter(None, tries), [])
        units.update(dict.fromkeys(bom, product["demand"]))
    room = {site["name"]: site.get("capacity", math.inf) for site in family["sites"]}
    for module in random.sample(family["modules"], len(family["modules"])):
        if required := units[module["name"]]:
            plan = production[module["name"]] = choose_sites(module, required, room)
            made = [(offer, plan[offer["site"]]) for offer in module["supply"] if offer["site"] in plan]
            cost += sum(
                item["fixed_cost"] + item["unit_cost"] * count for item, count in [(module, required), *made]
            )
    return (
        (cost, {"boms": boms, "production": production})
        if all([*boms.values(), *production.values()])
        else None
    )


def main() -> None:
    file, strategy, max_time, seconds, seed = sys.argv[1:]
    deadline = time.monotonic() + float(seconds)
    family = json.loads(Path(file).read_text(encoding="utf-8"))
    random.seed(int(seed))
    best = math.inf
    for _ in range(TRIES):
        found = construct(family, strategy, float(max_time))
        if found and found[0] < best:
            best, design = found
            # Each better design is printed at once, so that it counts even if this program is stopped.
            print(
                json.dumps({"status": "feasible", "cost": best, "bound": None, "design": design}), flush=True
            )
        if time.monotonic() > deadline:
            break
    if best == math.inf:
        print(json.dumps({"status": "unknown", "reason": "every try ran into a limit"}))


if __name__ == "__main__":
    main()
