"""Solve two_variables.csv and draw the result: python examples/three_terms.py [three-terms.png]"""

import sys
from pathlib import Path

from exactprony import prony, read_samples

result = prony(read_samples(Path(__file__).with_name("two_variables.csv")))
print(result)
result.plot().savefig(sys.argv[1] if len(sys.argv) > 1 else "three-terms.png", dpi=90)
