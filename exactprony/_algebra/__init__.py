"""The paper's construction: H-basis, inverse system, reduction, multiplication tables."""
