"""Other tools on the same work. Runs in .venv-bench, reads JSON arguments and prints JSON."""

import json
import random
import sys
import time
from collections.abc import Iterator

import simpy
from stockpyl.ss import s_s_discrete_exact


def stockpyl_levels(means: list[float]) -> list[list[float]]:
    return [list(map(float, s_s_discrete_exact(1, 9, 64, True, mean))) for mean in means]


def simpy_cost(case: dict) -> float:
    """A plain SimPy model of Q(s,S), for identical items."""
    env, rng = simpy.Environment(), random.Random(0)
    item, s, S = case["item"], case["s"], case["S"]
    net, position = list(S), list(S)
    cost = clock = 0.0

    def accrue() -> None:
        nonlocal cost, clock
        rate = sum(max(n * item["holding_cost"], -n * item["backorder_cost"]) for n in net)
        cost, clock = cost + rate * (env.now - clock), env.now

    def delivery(k: int, units: int) -> Iterator[simpy.Event]:
        yield env.timeout(item["lead_time"])
        accrue()
        net[k] += units

    def customers() -> Iterator[simpy.Event]:
        nonlocal cost
        count = 0
        while True:
            yield env.timeout(rng.expovariate(case["rate"]))
            accrue()
            for k, units in enumerate(rng.choices(case["baskets"], case["probabilities"])[0]):
                cost += item["stockout_penalty"] * max(units - max(net[k], 0), 0)
                net[k], position[k], count = net[k] - units, position[k] - units, count + units
            if count >= case["Q"]:
                count, low = 0, [k for k in range(len(S)) if position[k] <= s[k]]
                cost += case["major_cost"] * bool(low) + item["minor_cost"] * len(low)
                for k in low:
                    env.process(delivery(k, S[k] - position[k]))
                    position[k] = S[k]

    env.process(customers())
    env.run(until=case["horizon"])
    return cost / clock


if __name__ == "__main__":
    work = {"stockpyl": stockpyl_levels, "simpy": simpy_cost}[sys.argv[1]]
    start = time.perf_counter()
    result = work(json.loads(sys.argv[2]))
    print(json.dumps([time.perf_counter() - start, result]))
