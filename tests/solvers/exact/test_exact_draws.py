"""No answer, status or refutation is false, on random problems with unlucky primes, holes and wrong samples."""

from collections import Counter

from exact_draws import trial


def test_random_problems_against_naive_evaluation():
    endings = Counter(map(trial, range(100)))
    assert min(endings["proved"], endings["checked"]) >= 20 and endings["refuted"] >= 10


def test_tables_that_commute_only_modulo_the_first_prime():
    assert trial(6033) in ("refuted", "too few") and trial(6339) == "proved"
