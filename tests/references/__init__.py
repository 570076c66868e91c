"""Scripts that regenerate references.toml. They import nothing of the product, so they share none of its faults.

A script has a function for each study that it serves, named after it. That takes the case's inputs in SI,
and returns its values under the labels that references.toml gives them.
"""

Values = dict[tuple[str, ...], float]
