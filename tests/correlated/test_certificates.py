"""Whatever is done to a certificate, the checker confirms only what is true."""

import copy
import functools
import json
import operator
import random
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import gametheory as gt
from gametheory.certificates.certificate import game_of_certificate

SAMPLE = Path(__file__).parents[1] / "samples" / "correlated-certificate-v1.json"

JUNK = [None, True, -1, 10**40, 0.5, "", "1/0", "l2", "linear", [], [[]], [0, 0], {}, {"name": []}]


def results(game, coarse, epsilon):
    solve = gt.coarse_correlated_equilibrium if coarse else gt.correlated_equilibrium
    mixed = {(0, 0): "1/3", (1, 1): "2/3"}
    for objective in (
        gt.Welfare(weights=[1, 2]),
        gt.LinearObjective([[1, "1/2"], [0, 3]], minimize=True),
        gt.ActionProbability(1, 0),
        gt.ProfileProbability((1, 1)),
        gt.FarthestFrom([(0, 1), (0, 0)]),
        gt.NearestTo(mixed),
        gt.NearestTo(mixed, metric=lambda start, end: int(start != end)),
    ):
        yield solve(game, objective=objective, epsilon=epsilon)
    yield gt.correlated_support(game, coarse=coarse, epsilon=epsilon)
    yield gt.correlated_uniqueness(game, coarse=coarse, epsilon=epsilon)


@pytest.fixture(scope="module")
def certificates():
    games = map(gt.generators.classic, ["chicken", "prisoners-dilemma", "matching-pennies"])
    return [
        json.dumps(result.certificate.to_dict())
        for game in [*games, gt.Game([[[1, 1], [1, 0]], [[0, 1], [1, 1]]])]
        for coarse, epsilon in [(False, 0), (True, 0), (False, "1/4"), (True, "1/4")]
        for result in results(game, coarse, epsilon)
    ]


def places(data, path=()):
    yield path
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield from places(data[key], (*path, key))


def somewhere(data, rng):
    """A container and a key in it, in the claim or in the payoffs."""
    root = data["claims"][0] if rng.random() < 0.75 else data["game"]["payoffs"]
    *path, key = rng.choice(list(places(root))[1:])
    return functools.reduce(operator.getitem, path, root), key


def alter(data, rng):
    """Make a change that keeps the form of the certificate."""
    holder, key = somewhere(data, rng)
    old = holder[key]
    if isinstance(old, bool):
        holder[key] = not old
    elif isinstance(old, int):
        holder[key] += rng.choice([-1, 1])
    elif isinstance(old, str) and old[-1].isdigit() and old[0] != "l":
        holder[key] = str(
            Fraction(old) + rng.choice([-1, 1]) * Fraction(1, rng.choice([2, 10**30]))
        )
    elif isinstance(old, list) and old:
        old.pop(rng.randrange(len(old)))


def steps(start, end):
    return sum(abs(a - b) for a, b in zip(start, end, strict=True))


def scores(aim, plain):
    match aim["name"]:
        case "welfare":
            return np.dot(list(map(Fraction, aim["weights"])), plain.payoffs)
        case "linear":
            return [Fraction(x, aim["denominator"]) for x in aim["numerators"]]
        case "action":
            return [int(at[aim["player"]] == aim["action"]) for at in plain.profiles]
        case "profile":
            return [int(list(at) == aim["profile"]) for at in plain.profiles]
    return [min(steps(start, at) for start in aim["profiles"]) for at in plain.profiles]


def is_true(data, reference):
    """Decide the claim from all vertices of the polytope, without its multipliers."""
    [claim] = data["claims"]
    plain = reference(game_of_certificate(data, ""), claim["coarse"], Fraction(claim["epsilon"]))
    vertices = plain.vertices()
    listed = [
        [sum(Fraction(p) for at, p in pairs if tuple(at) == profile) for profile in plain.profiles]
        for pairs in claim.get("distributions") or [claim["distribution"]]
    ]
    if not all(map(plain.admits, listed)):
        return False
    if claim["kind"] == "correlated-uniqueness":
        return claim["unique"] == (len(vertices) == 1) == (listed[0] == listed[-1])
    if claim["kind"] == "correlated-support":
        return ((np.sum(vertices, axis=0) > 0) == (np.array(listed[0]) > 0)).all()
    aim, value = claim["objective"], Fraction(claim["value"])
    if aim["name"] != "transport":
        table, best = scores(aim, plain), min if claim["minimize"] else max
        return value == np.dot(table, listed[0]) == best(np.dot(vertices, table))
    target, metric = {tuple(at): Fraction(p) for at, p in aim["target"]}, aim["metric"]

    def listed_cost(start, end):
        row = metric["numerators"][list(target).index(start)]
        return row[plain.profiles.index(end)] / metric["denominator"]

    least = plain.nearest(target, steps if metric == "l1" else listed_cost)
    return claim["minimize"] and float(value) == pytest.approx(least)


def test_an_altered_certificate_is_rejected_unless_it_is_still_true(certificates, reference):
    rng, outcomes = random.Random(0), Counter()
    for text in certificates:
        assert gt.check_certificate(json.loads(text))
        for _ in range(12):
            data = json.loads(text)
            for _ in range(rng.randint(1, 2)):
                alter(data, rng)
            if data != json.loads(text):
                valid = gt.check_certificate(data).valid
                assert not valid or is_true(data, reference), data
                outcomes[valid] += 1
    assert outcomes[False] > 1000 and outcomes[True] > 50


def test_junk_gives_a_verdict(certificates):
    rng, rejected = random.Random(1), 0
    for text in certificates * 15:
        data = json.loads(text)
        holder, key = somewhere(data, rng)
        holder[key] = copy.deepcopy(rng.choice(JUNK))
        rejected += not gt.check_certificate(data)
    assert rejected > 0.9 * 15 * len(certificates)


def reason(certificate, **changes):
    forged = gt.Certificate(certificate.game, [{**certificate.claims[0], **changes}])
    return forged.check().reason


def test_a_worse_equilibrium_does_not_pass_for_the_best(chicken):
    best = gt.correlated_equilibrium(chicken).certificate
    assert "better equilibrium" in reason(best, distribution=[[(0, 1), 1]], value=9)
    assert "is not a correlated" in reason(best, distribution=[[(0, 0), 1]], value=12)
    assert "better equilibrium" in reason(best, epsilon=Fraction(1, 10**30))
    assert "stated value" in reason(best, value=Fraction(21, 2) + Fraction(1, 10**30))


def test_a_bound_on_ce_does_not_pass_for_one_on_cce():
    game = gt.generators.classic("rock-paper-scissors")
    assert "cannot depend" in reason(gt.correlated_uniqueness(game).certificate, coarse=True)


def test_a_coarse_equilibrium_does_not_pass_for_a_correlated_one():
    game = gt.generators.classic("rock-paper-scissors")
    two = gt.correlated_uniqueness(game, coarse=True).certificate
    assert "is not a correlated" in reason(two, coarse=False)


def test_one_of_many_does_not_pass_for_the_only_one(chicken):
    two, support = gt.correlated_uniqueness(chicken), gt.correlated_support(chicken)
    everything, pure = list(support.probabilities.items()), [[(0, 1), 1]]
    assert "free to move" in reason(two.certificate, unique=True, distributions=[everything])
    assert "not ruled out" in reason(two.certificate, unique=True, distributions=[pure])
    assert "two different" in reason(two.certificate, distributions=[pure, pure])
    assert "not ruled out" in reason(support.certificate, distribution=pure)


def test_a_transport_plan_proves_no_maximum(chicken):
    best = gt.correlated_equilibrium(chicken, objective=gt.NearestTo({(0, 0): 1}))
    assert "only from above" in reason(best.certificate, minimize=False)


def test_the_kept_sample_is_confirmed():
    statements = gt.check_certificate(SAMPLE).statements
    assert len(statements) == 9
    assert statements[-1] == "There is more than one correlated equilibrium: two are listed."
