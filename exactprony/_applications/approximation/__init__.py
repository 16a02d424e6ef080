"""Short exponential sums for functions that are none.

The interval is mapped to 0 ≤ t ≤ 1. Numbers are midpoints of Arb balls, and sizes are binary logarithms.

    function → interval ╮                                           ╭ remez  ╮
                        ├ domain → hankel, continuation → newton → ┤        ├ search → rounding
                  table ╯                                           ╰ lawson ╯
"""
