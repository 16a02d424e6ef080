"""Times exactprony beside its peers, and prints the tables of docs/performance.md.

    python tests/benchmarks/speed.py [--seed N] [--write] [exact | rounded | other | part of a row's name ...]

Each row runs in a process of its own, so that its peak memory is its own, and verifies every answer that it times.
"""

import argparse
import json
import os
import random
import re
import resource
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

import peers
import speed_exact as exact
import speed_inexact as inexact

PAGE = Path(__file__).parents[2] / "docs" / "performance.md"


@dataclass(frozen=True)
class Row:
    name: str
    work: Callable
    peer: str = ""


def modular(count, prime):
    return partial(exact.modular_sequence, count=count, prime=prime)


TABLES = {
    "exact": [
        Row("100 rational terms", partial(exact.rational_sequence, count=100), "PARI"),
        Row("1,000 rational terms", partial(exact.rational_sequence, count=1000), "PARI"),
        Row("1,000 terms modulo a smooth prime", modular(1000, exact.SMOOTH), "PARI"),
        Row("10,000 terms modulo a smooth prime", modular(10_000, exact.SMOOTH), "PARI"),
        Row("100 terms modulo a safe prime", modular(100, exact.SAFE), "PARI"),
        Row("1,000 terms modulo a safe prime", modular(1000, exact.SAFE), "PARI"),
        Row("10,000 terms modulo a safe prime", modular(10_000, exact.SAFE), "PARI"),
        Row("1,000 terms modulo 2¹²⁷ − 1", modular(1000, 2**127 - 1), "PARI"),
        Row("scaling: 10,000 terms modulo a smooth prime", exact.modular_scaling, "our 1,000 terms"),
        Row("1,000 integer terms in 3 variables", exact.three_variables, "one modular inverse"),
        Row("sparse polynomial, 1,000 terms in 10 variables", exact.sparse_polynomial, "PARI, one sequence"),
        Row("lex basis of 150 points", partial(exact.groebner_basis, count=150, order="lex"), "Singular"),
        Row("grevlex basis of 500 points", partial(exact.groebner_basis, count=500, order="grevlex"), "Singular"),
    ],
    "rounded": [
        Row("200 digits, 100 terms in 1 variable", inexact.digits_in_one_variable, "Prony in Arb"),
        Row("100 digits, 100 terms in 5 variables", inexact.digits_in_five_variables, "one Arb product"),
        Row("float64, 10 tones, 100,000 samples", partial(inexact.long_record, length=10**5), "ESPRIT"),
        Row("float64, 10 tones, 1,000,000 samples", partial(inexact.long_record, length=10**6), "ESPRIT"),
        Row("float64, 100 terms in 10 variables, `refine=False`", inexact.ten_variables, "pencil in NumPy"),
        Row("reading a file of 1,000,000 rows", inexact.long_file, "`numpy.loadtxt`"),
    ],
    "other": [
        Row("100 rational terms in 5 variables", partial(exact.five_variables, method="auto")),
        Row('the same with `method="hbasis"`', partial(exact.five_variables, method="hbasis")),
        Row("100-point Gauss rule from exact moments, 30 digits", exact.gauss_rule),
        Row("300 terms on a 40 × 40 box, modulo a prime", exact.square_grid),
        Row("500 double nodes modulo a prime", exact.double_nodes),
        Row("300 integer nodes and 2 irrational ones", exact.mostly_rational),
        Row("refusing 502 exact samples of which one is wrong", exact.one_wrong_value),
        Row("50 conjugate nodes: solve, print, evaluate at 500", exact.irreducible_factor),
        Row("seeing that 100,000 integer counts are no exact sum", exact.integer_counts),
        Row("1,000 digits, 20 terms in 2 variables", inexact.thousand_digits),
        Row("`exactprony --help`", partial(inexact.command, arguments="--help", expected="solve")),
        Row(
            "a small `exactprony solve`",
            partial(inexact.command, arguments="solve --values 2,5,13,35,97", expected="2**x + 3**x"),
        ),
    ],
}


def measure(row, seed):
    try:
        ours, theirs = row.work(random.Random(seed))
    except peers.Missing as missing:
        sys.exit(f"{row.name}: {missing}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps([ours, theirs, peak]))


def rounded(number):
    """To two significant digits, which is all that repeats."""
    return f"{float(f'{number:.2g}'):g}"


def line(row, seed):
    """The row's line of its table, or None if it failed."""
    call = [sys.executable, __file__, "--seed", str(seed), "--here", row.name]
    done = subprocess.run(call, stdout=subprocess.PIPE, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
    if done.returncode:
        return None
    ours, theirs, peak = json.loads(done.stdout)
    beside = [row.peer, f"{rounded(theirs)} s", rounded(ours / theirs)] if row.peer else []
    return f"| {' | '.join([row.name, f'{rounded(ours)} s', *beside, f'{peak:.0f} MiB'])} |"


def table(rows, seed):
    columns = ["work", "ours", *(["beside", "its time", "ours ÷ its"] if rows[0].peer else []), "peak memory"]
    lines = [f"| {' | '.join(columns)} |", "|---" * len(columns) + "|"]
    print("", *lines, sep="\n")
    for row in rows:
        lines.append(line(row, seed))
        print(lines[-1] or f"| {row.name} | failed |", flush=True)
    return None if None in lines else "\n".join(lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help=f"parts of rows' names, or of the tables {', '.join(TABLES)}")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--write", action="store_true", help="put each whole table into docs/performance.md")
    parser.add_argument("--here", help=argparse.SUPPRESS)
    arguments, failed = parser.parse_args(), False
    if arguments.here:
        return measure(
            next(row for rows in TABLES.values() for row in rows if row.name == arguments.here), arguments.seed
        )
    for title, rows in TABLES.items():
        parts = [part for part in arguments.names or [""] if part not in TABLES]
        chosen = [row for row in rows if title in arguments.names or any(part in row.name for part in parts)]
        if not chosen:
            continue
        text = table(chosen, arguments.seed)
        failed |= text is None
        if text and arguments.write and chosen == rows:
            page = PAGE.read_text(encoding="utf-8")
            page = re.sub(rf"(?<=<!-- speed.py {title} -->\n\n)(\|.*\n)*", text + "\n", page)
            PAGE.write_text(page, encoding="utf-8")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
