"""The search for right sides under one map, with the work that all its patterns share."""

from __future__ import annotations

from functools import lru_cache

from patlang.api.context import family_named
from patlang.discovery.confirming import IdentityTester
from patlang.discovery.data import FittingData, draw_fitting_data
from patlang.discovery.fitting import FITTED_OBJECTS, LEAST_FITTED_N, find_right_sides
from patlang.discovery.pool import CandidatePool, build_pool
from patlang.methods.claim import Identity
from patlang.methods.enumeration.options import Options
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.statements.read_claims import read_identity
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.output.results.findings import Findings
from patlang.surveys.subject import Subject


def shortest_right_side(subject: Subject, left_side: str, on: str, length: int) -> Findings:
    """What `discover` finds for a left side such as phi(UD), with templates up to a length.

    The objects and the values of the candidates on them depend only on the map, and are kept. Each
    search gets its own copy of the objects, so no result depends on the searches before it.
    """
    tree = parse_statistic(left_side, subject.limits)
    identity, on_clause = read_identity([tree], family_named(on, subject.scope), subject.scope)
    setting = Identity(identity.family, identity.maps, ())
    tester = IdentityTester(_data_for(setting).copy(), on_clause, Options())
    return find_right_sides(identity.sides[0], (), length, 1, tester, _pool_for(setting, length))


@lru_cache(maxsize=1)
def _data_for(setting: Identity) -> FittingData:
    return draw_fitting_data(setting, LEAST_FITTED_N, FITTED_OBJECTS)


@lru_cache(maxsize=1)
def _pool_for(setting: Identity, length: int) -> CandidatePool:
    # The candidates are counted on the image, so none is the left side, and none is left out.
    return build_pool(_data_for(setting), (), length, LinearStatistic(()))
