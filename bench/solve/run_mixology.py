"""Solves the JSON on stdin with mixology, and prints the versions and the milliseconds of the search alone."""

import functools
import json
import sys
import time

from mixology.constraint import Constraint
from mixology.incompatibility import Incompatibility
from mixology.incompatibility_cause import DependencyCause
from mixology.package_source import PackageSource
from mixology.range import Range
from mixology.term import Term
from mixology.version_solver import VersionSolver
from semver import Version, parse_constraint


@functools.lru_cache(maxsize=None)
def to_range(spec):
    parsed = parse_constraint(spec)
    return Range(parsed.min, parsed.max, parsed.include_min, parsed.include_max, spec)


def to_constraints(specs):
    return [Constraint(name, to_range(spec)) for name, spec in specs.items()]


class Registry(PackageSource):
    """Everything is parsed and sorted before the clock starts, and answers are remembered."""

    root_version = Version.parse("0.0.0")

    def __init__(self, requirements, packages):
        super().__init__()
        self.requirements = to_constraints(requirements)
        self.dependencies = {
            name: {Version.parse(text): to_constraints(manifest["dependencies"]) for text, manifest in versions.items()}
            for name, versions in packages.items()
        }
        self.newest_first = {
            name: [(version, Range(version, version, True, True)) for version in sorted(versions, reverse=True)]
            for name, versions in self.dependencies.items()
        }
        self.answers = {}

    def _versions_for(self, package, constraint=None):
        # mixology asks again for every undecided package at every step. Keeping the constraint keeps its id unique.
        key = (package, id(constraint))
        if key not in self.answers:
            allowed = [version for version, exact in self.newest_first[package] if constraint.allows_any(exact)]
            self.answers[key] = (constraint, allowed)
        return self.answers[key][1]

    def incompatibilities_for(self, package, version):
        if package == self.root:
            span, dependencies = Range(version, version, True, True), self.requirements
        else:
            # As in our solver a version reaches up to the next, so that rejections merge. mixology's default is slower.
            later = [other for other, _ in self.newest_first[package] if other > version]
            span, dependencies = Range(version, later[-1] if later else None, True), self.dependencies[package][version]
        dependent = Term(Constraint(package, span), True)
        return [Incompatibility([dependent, Term(each, False)], DependencyCause()) for each in dependencies]


class CompleteSolver(VersionSolver):
    """`solve` in mixology 0.2.0 gives up after 12 steps and returns a partial answer, so one step here is all of them."""

    def _run(self):
        while super()._run():
            pass
        return False


def main():
    registry = Registry(**json.load(sys.stdin))
    start = time.perf_counter()
    decisions = CompleteSolver(registry).solve().decisions
    milliseconds = (time.perf_counter() - start) * 1000
    versions = {name: str(version) for name, version in decisions.items() if name != registry.root}
    json.dump({"milliseconds": milliseconds, "versions": versions}, sys.stdout)


main()
