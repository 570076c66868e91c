"""Results as JSON text, a run at a time, so that a long sweep is never held twice in memory."""

import json
from collections.abc import Iterator
from dataclasses import replace

from compare.results.run import Record
from compare.results.series import Series


def json_pieces(result: Record) -> Iterator[str]:
    """The text in pieces. A series has one run on each line."""
    if not isinstance(result, Series):
        yield json.dumps(result.to_dict(), indent=2, allow_nan=False) + "\n"
        return
    head = replace(result, results=()).to_dict()
    del head["results"]
    yield json.dumps(head, allow_nan=False).removesuffix("}") + ', "results": ['
    for index, run in enumerate(result.results):
        yield f"{',' if index else ''}\n{json.dumps(run.to_dict(), allow_nan=False)}"
    yield "\n]}\n"
