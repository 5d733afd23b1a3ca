"""Case number k is fixed by k alone, so any failure can be run again."""

import itertools
import time
import traceback
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

import irrepcert

from . import (
    claims,
    digits,
    generators,
    inexact,
    isotypic,
    judge,
    lie,
    lie_readings,
    many_orbits,
    misleading,
    near_models,
    orderings,
    promises,
    scenarios,
    second_proof,
    sentences,
    sparse_lie,
    statements,
)

SCENARIOS = scenarios.SCENARIOS + orderings.SCENARIOS + inexact.SCENARIOS + lie.SCENARIOS + promises.SCENARIOS
SCENARIOS += generators.SCENARIOS + statements.SCENARIOS + near_models.SCENARIOS
# Families that judge themselves: each returns a report, or None after a right error, and its faults.
CHECKS = {"fifty_digits": digits.check, "misleading_samplers": misleading.check, "isotypic": isotypic.check}
CHECKS["further_claims"] = claims.check
CHECKS |= near_models.CHECKS
CHECKS |= lie_readings.CHECKS
CHECKS |= many_orbits.CHECKS
CHECKS |= sparse_lie.CHECKS
FAMILIES = {scenario.__name__: scenario for scenario in SCENARIOS} | CHECKS
# How many turns a family has in one pass through the schedule, if not _TURNS. Costly ones have few.
_TURNS = 3
_OTHER_TURNS = {
    1: "high_multiplicity sorted_list slow_mismatch hidden_shear integer_images interleaved_tiles skew_block_error "
    "ordinary_groups skew_witness true_promise slow_gauge chance_order lone_phase short_binary understated_error "
    "weight_by_weight",
    2: "noise_of_unstated_size merged badly_conditioned not_unitary wrong_whole rounded_images growing_noise "
    "rotated_copies stray_image whole_space fifty_digits lie_noise slips isotypic whole_components "
    "further_claims look_alike_orbits sparse_blocks sparse_lie_blocks",
    5: "tilt false_promise averaged_tilt many_blocks monomial_generators printed_figures",
}
_TURNS_OF = {name: turns for turns, names in _OTHER_TURNS.items() for name in names.split()}
SCHEDULE = [name for turn in range(max(_OTHER_TURNS)) for name in FAMILIES if turn < _TURNS_OF.get(name, _TURNS)]


@dataclass
class Tally:
    verdicts: Counter = field(default_factory=Counter)
    seconds: Counter = field(default_factory=Counter)
    good: int = 0
    undecided: list = field(default_factory=list)
    faults: list = field(default_factory=list)

    def add(self, other):
        self.verdicts.update(other.verdicts)
        self.seconds.update(other.seconds)
        self.good += other.good
        self.undecided += other.undecided
        self.faults += other.faults


def family_of(number):
    return SCHEDULE[number % len(SCHEDULE)]


def _generator(number):
    """The k-th case of a family stays the same when other families are added."""
    passes, slot = divmod(number, len(SCHEDULE))
    name = SCHEDULE[slot]
    return np.random.default_rng([*name.encode(), passes * SCHEDULE.count(name) + SCHEDULE[:slot].count(name)])


def numbers_of(families, first, count):
    """The numbers of the first `count` cases from `first` on that belong to these families, or to any."""
    numbers = (k for k in itertools.count(first) if not families or family_of(k) in families)
    return list(itertools.islice(numbers, count))


def _judged(experiment, rng, tally, case):
    """The report, or None after an error, and the faults."""
    tally.good += experiment.good
    try:
        report = experiment.run(rng)
    except irrepcert.IrrepcertError as error:
        if type(error).__name__ in experiment.refusals:
            return None, sentences.refusal_faults(experiment, error, rng)
        return None, [f"valid input was refused: {error}"]
    untyped = report.field == "R" and not all(block.type for block in report.blocks)
    if experiment.good and (not report or untyped):
        why = "a type is not proved" if report else report.reason
        tally.undecided.append(f"{case}, {experiment.case.group.name}: {why}")
    return report, judge.faults(experiment, report, rng) + second_proof.experiment_faults(experiment, report)


def run_case(number, tally):
    rng, name, start = _generator(number), family_of(number), time.process_time()
    case = f"case {number} ({name})"
    try:
        report, faults = CHECKS[name](rng) if name in CHECKS else _judged(FAMILIES[name](rng), rng, tally, case)
    except Exception:
        # A long run goes on, and the crash counts against it.
        report, faults = None, [f"a crash: {traceback.format_exc(limit=-3)}"]
    tally.verdicts[name, "error" if report is None else str(report.verdict)] += 1
    tally.seconds[name] += time.process_time() - start
    tally.faults += [f"{case}: {fault}" for fault in faults]


def run_cases(numbers):
    tally = Tally()
    for number in numbers:
        run_case(number, tally)
    return tally
