"""Looking at a user's code. From Python 3.14 on, that would evaluate its annotations, which may
name what is not defined."""

import inspect
import sys
from collections.abc import Callable
from typing import Any

if sys.version_info >= (3, 14):
    import annotationlib

    def annotations_of(source: type) -> dict[str, Any]:
        return annotationlib.get_annotations(source, format=annotationlib.Format.FORWARDREF)

    def signature_of(function: Callable[..., Any]) -> inspect.Signature:
        return inspect.signature(function, annotation_format=annotationlib.Format.FORWARDREF)

else:
    annotations_of, signature_of = inspect.get_annotations, inspect.signature
