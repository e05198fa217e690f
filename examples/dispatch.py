"""Keep riders matched to cars while the cars drift and the riders come and go.

    python examples/dispatch.py

Each edge costs the seconds that a car needs to reach a rider. Both views want the lowest total, and one of them moves a
rider to another car only if that saves ten seconds. The city is made up.
"""

import heapq
import itertools
import math
import random

import lca

RIDERS, CARS, CANDIDATES, TICKS = 300, 360, 8, 5
CITY_SECONDS, DRIFT_SECONDS = 900, 2

Places = dict[str, tuple[float, float]]
Costs = dict[tuple[str, str], float]


def nearest_cars(riders: Places, cars: Places) -> Costs:
    costs = {}
    for rider, place in riders.items():
        for seconds, car in heapq.nsmallest(CANDIDATES, ((math.dist(place, at), car) for car, at in cars.items())):
            costs[car, rider] = round(seconds, 1)
    return costs


def riders_moved(change: lca.Difference) -> int:
    return len({rider for _, rider in change.removed} & {rider for _, rider in change.added})


def main() -> None:
    chance, numbers = random.Random(0), itertools.count()

    def somewhere() -> tuple[float, float]:
        return chance.uniform(0, CITY_SECONDS), chance.uniform(0, CITY_SECONDS)

    riders = {f"rider:{next(numbers)}": somewhere() for _ in range(RIDERS)}
    cars = {f"car:{number}": somewhere() for number in range(CARS)}
    costs = nearest_cars(riders, cars)

    with lca.open(":memory:") as db:
        graph = db.create_graph("city", [(*pair, seconds) for pair, seconds in costs.items()])
        restless = graph.create_view("restless", "optimal-assignment", prefer="low")
        steady = graph.create_view("steady", "optimal-assignment", prefer="low", switching_cost=10)
        moved = {"restless": 0, "steady": 0}

        for _ in range(TICKS):
            # The drivers have been told their riders.
            steady.hold()
            served = chance.sample(sorted(riders), RIDERS // 100)
            riders = {rider: place for rider, place in riders.items() if rider not in served}
            riders |= {f"rider:{next(numbers)}": somewhere() for _ in served}
            cars = {
                car: (chance.gauss(x, DRIFT_SECONDS), chance.gauss(y, DRIFT_SECONDS)) for car, (x, y) in cars.items()
            }
            before, costs = costs, nearest_cars(riders, cars)
            result = graph.edit(
                remove_vertices=served,
                remove=list(before.keys() - costs.keys()),
                add=[(*pair, seconds) for pair, seconds in costs.items()],
                views=list(moved),
            )
            for name in moved:
                moved[name] += riders_moved(result.changes[name])

        for view in restless, steady:
            solution = view.solution()
            print(
                f"{view.name}: {moved[view.name] / TICKS:.1f} of {solution.size} riders change cars in a tick, "
                f"and the mean wait is {(solution.weight or 0) / solution.size:.1f} s."
            )

        rider = min(riders)
        car = steady.vertex(rider).partner
        print(f"\n{car} cancels on {rider}. The assignment is repaired, not solved again:")
        change = graph.edit(forbid=[(car, rider)], views=["steady"]).changes["steady"]
        for car, rider in change.added:
            print(f"{rider} now gets {car}")
        print(f"The total wait changes by {change.weight_change:+.1f} s.")


if __name__ == "__main__":
    main()
