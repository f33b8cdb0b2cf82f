"""How Python becomes machine code here.

- A `kernel` is a helper that compiled code calls by name.
- An `entry` is compiled code that Python calls.
- A `Routine` is compiled on its own and called through its address. Objectives and algorithms are
  routines, so one compiled run loop serves every pairing of them.

Compiled code can't allocate. That frees it from reference counting, which would otherwise cost
more than a small island's whole generation.
"""

import hashlib
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

import numba
import platformdirs
from numba import types
from numba.core import caching, event
from numba.extending import intrinsic, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent.parent
_LAYERS = ("numerics", "problems", "search", "algorithms", "settings", "islands")
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_KEEP_OTHER_CACHES_SECONDS = 30 * 24 * 3600


def kernel(function: Function) -> Function:
    return cast(Function, register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function))


def viewing_kernel(function: Function) -> Function:
    """A kernel that returns a view of an array, which numba allows only if it is inlined."""
    return cast(Function, numba.njit(inline="always")(function))


def entry(function: Function) -> Function:
    return cast(Function, _dispatcher(function, nogil=True))


class Routine:
    """A function that returns nothing, compiled on first use for its annotated types.

    One that calls the `users` own code may allocate, and is not kept on disk.
    """

    def __init__(self, function: Callable[..., None], users: bool = False) -> None:
        self.function, self._users = function, users

    @cached_property
    def address(self) -> int:
        """Where the machine code lies, in this process."""
        hints = get_type_hints(self.function, include_extras=True)
        signature = types.none(*(_numba_type(hints[name]) for name in hints if name != "return"))
        if self._users:
            dispatcher = numba.njit(no_cfunc_wrapper=True, no_cpython_wrapper=True)(self.function)
        else:
            dispatcher = _dispatcher(self.function, no_cpython_wrapper=True)
        self._compiled = dispatcher.get_compile_result(signature)
        name = self._compiled.fndesc.llvm_func_name
        return int(self._compiled.library.get_pointer_to_function(name))


def caller(*hints: Any) -> Callable[..., None]:
    """Make `call(address, arguments)` for routines whose arguments have these types.

    numba's first-class functions do the same, but cost 45 µs each time Python passes one in.
    """
    argument_types = [_numba_type(hint) for hint in hints]

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention = context.call_conv
        function_type = convention.get_function_type(types.none, argument_types)
        function = builder.inttoptr(values[0], function_type.as_pointer())
        arguments = [builder.extract_value(values[1], k) for k in range(len(hints))]
        status, _ = convention.call_function(
            builder, function, types.none, argument_types, arguments
        )
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)
        return context.get_dummy_value()

    def call(typing_context: Any, address: Any, arguments: Any) -> Any:
        return types.none(types.int64, types.Tuple(argument_types)), generate

    return cast(Callable[..., None], intrinsic(call))


def _numba_type(hint: Any) -> Any:
    if hasattr(hint, "__metadata__"):
        return hint.__metadata__[0]
    if hasattr(hint, "_fields"):
        fields = get_type_hints(hint, include_extras=True).values()
        return types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)
    return {int: types.int64, float: types.float64, bool: types.boolean}[hint]


class _Locator(caching.UserProvidedCacheLocator):
    """The folder already names the source, so every install of that source can share it."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return ""


def _dispatcher(function: Callable[..., Any], **options: bool) -> Any:
    dispatcher = numba.njit(no_cfunc_wrapper=True, **_OPTIONS, **options)(function)
    # Code from outside the package is not covered by the folder's fingerprint.
    if function.__module__.startswith("optim_core."):
        folder = _cache_folder(function.__module__.split(".")[1])
        config = numba.config
        previous = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(folder), f"{__name__}._Locator"
        try:
            with suppress(RuntimeError):  # nowhere to write: compile each time
                dispatcher.enable_caching()
        finally:
            config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = previous
    return dispatcher


def _fingerprint(layer: str) -> str:
    """Changes with any compiled source that code in this layer can reach."""
    digest = hashlib.sha256()
    for folder in _LAYERS[: _LAYERS.index(layer) + 1]:
        for path in sorted((_PACKAGE / folder).glob("*.py")):
            source = path.read_bytes()
            if (
                b"Routine" in source
                or b"numerics.compiling" in source
                or b"@intrinsic" in source
                or path.stem == "model"
            ):
                digest.update(source)
    return digest.hexdigest()[:16]


@cache
def _cache_folder(layer: str) -> Path:
    """A folder for this very source: numba's cache misses changes in imported kernels."""
    root = Path(numba.config.CACHE_DIR or platformdirs.user_cache_dir("atoll")) / "atoll-kernels"
    folder = root / f"{layer}-{_fingerprint(layer)}"
    with suppress(OSError):
        if not folder.exists():
            for other in root.glob(f"{layer}-*"):
                if time.time() - other.stat().st_mtime > _KEEP_OTHER_CACHES_SECONDS:
                    shutil.rmtree(other, ignore_errors=True)
    return folder


@contextmanager
def on_first_compile(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once, if anything inside the block is not in the disk cache."""

    class Listener(event.Listener):
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                self.announced = True
                announce()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
