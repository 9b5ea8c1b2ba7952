"""Jobs. Each family's JOBS gives, by row and then by library, the ways to do it.

A way is a function of the row's inputs, all of which is timed.
"""

from functools import partial
from importlib.metadata import version

from . import expressions, formulas, groups, ordinary, series, statistics, stored

FAMILIES = [expressions, formulas, groups, statistics, series, ordinary, stored]
JOBS = {name: ways for family in FAMILIES for name, ways in family.JOBS.items()}


def describe(peer):
    return {"version": version(peer)}


def select(peer, workload):
    ways = JOBS[workload["name"]].get(peer)
    return ways and (lambda **inputs: [partial(way, **inputs) for way in ways])
