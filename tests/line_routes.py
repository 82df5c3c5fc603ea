"""The routes along a small map of lines, by their definition and in whole numbers."""

import heapq
import math
from collections import defaultdict
from itertools import pairwise


def angle(heading, other):
    return min((heading - other) % 36000, (other - heading) % 36000)


class Walk:
    """Along one line in one direction."""

    def __init__(self, line, points, is_forward):
        pieces = [(a, b) for a, b in pairwise(points) if a != b]
        headings = [
            round(math.degrees(math.atan2(b[1] - a[1], b[0] - a[0])) * 100) for a, b in pieces
        ]
        spans = [math.dist(*piece) for piece in pieces]
        early = late = 0
        for at in range(1, len(pieces)):
            bend, before, after = (
                angle(*headings[at - 1 : at + 1]),
                sum(spans[:at]),
                sum(spans[at:]),
            )
            share = bend // 2 if math.isclose(before, after) else bend * (before > after)
            early, late = early + bend - share, late + share
        self.line, self.start, self.end = line, points[0], points[-1]
        self.heading_in, self.heading_out = headings[0], headings[-1]
        self.early, self.late = early, late
        if not is_forward:
            self.start, self.end, self.early, self.late = self.end, self.start, late, early
            self.heading_in, self.heading_out = headings[-1] + 18000, headings[0] + 18000


def find_routes(shapes, lengths, *, angular, oneway, turns, zones, cutoff):
    """From (source, target) to the distance, the length, and the lines of each best route."""
    walks = [
        Walk(line, points, is_forward)
        for line, points in enumerate(shapes)
        for is_forward in ([True] if oneway and oneway[line] else [True, False])
        if lengths[line] < math.inf
    ]

    def steps(walk):
        for onto in walks:
            extra = turns.get((walk.line, onto.line), 0)
            if onto.start == walk.end and onto.line != walk.line and extra < math.inf:
                along = (lengths[walk.line] + lengths[onto.line]) / 2
                turning = walk.late + angle(walk.heading_out, onto.heading_in) + onto.early
                yield onto, (turning + 100 * extra, along) if angular else (0, along + extra)

    found = {}
    for source in range(len(shapes)):
        settled, best = {}, {}
        queue = [((0, 0), (at,)) for at, walk in enumerate(walks) if walk.line == source]
        routes = defaultdict(list)
        while queue:
            cost, route = heapq.heappop(queue)
            walk = walks[route[-1]]
            if settled.setdefault(walk, cost) < cost:
                continue
            if best.setdefault(walk.line, cost) == cost:
                routes[walk.line].append([walks[at].line for at in route])
            if len(route) == 1 or walk.line not in zones:
                for onto, (turning, along) in steps(walk):
                    if cost[1] + along <= cutoff:
                        further = cost[0] + turning, cost[1] + along
                        heapq.heappush(queue, (further, (*route, walks.index(onto))))
        for target in best.keys() - {source}:
            turning, along = best[target]
            found[source, target] = turning / 100 if angular else along, along, routes[target]
    return found
