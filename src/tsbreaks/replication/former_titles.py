"""The titles under which earlier releases stored some findings in `evidence/`, and today's."""

FORMER_TITLES = {
    "Table 5's variances in short runs": "Table 5's variances with few replications",
    "Table 1b is right for the iteration that the paper prescribes": (
        "Table 1b is right for the algorithm that the paper cites"
    ),
    "Shifted columns in Table 4d": "A likely misprint in Table 4d",
    "Table 2.1 overstates how badly SupW fares when the moments shift": (
        "Table 2.1 overstates the size distortion of SupW when the moments shift"
    ),
    "Table 3.6 has a slip of convention": (
        "Table 3.6 does not follow the text's definition of the bandwidth"
    ),
    "In our copy, Table 3.9 has the right values under other headings": (
        "Three columns of Table 3.9 have correct values under the wrong headings"
    ),
    "Lone critical values for two restrictions": (
        "Isolated critical values for two restrictions differ from ours"
    ),
    "Lost and doubtful cells in the dissertation": "Some published cells cannot be read",
}
