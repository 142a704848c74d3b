"""Runs a user's Python module. Calls and answers pass through descriptor 3, so the standard streams are the module's."""
import ast
import dataclasses
import dis
import functools
import importlib.util
import inspect
import json
import os
import sys
import time
import traceback

# A longer array is answered as its bytes, since printing its numbers would take longer than computing them.
LONG_ARRAY = 256
# The functions whose normal draws may be replaced.
DRAWING = ("fbm", "noise", "simulate")
WHOLE_NUMBERS = ("steps", "paths", "seed", "repeats")
# An error that one of these raises, as for a matrix that is not positive definite, is no choice of the user's code.
FOUNDATIONS = {"numpy", "scipy", "pandas", "torch", "jax", "jaxlib", "numba", "mpmath"}


def package_of(file):
    """The folder from which the file is imported, and the packages between. Relative imports need no __init__.py."""
    with open(file, "rb") as source:
        tree = ast.parse(source.read(), file)
    depth = max([node.level for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)], default=0)
    folder, packages = os.path.dirname(file), []
    while os.path.basename(folder) and (len(packages) < depth or os.path.exists(os.path.join(folder, "__init__.py"))):
        folder, package = os.path.split(folder)
        packages.insert(0, package)
    return folder, packages


def load(file):
    # The module sees the arguments and the neighbours that it would have as a script, or under python -m.
    sys.argv = [file]
    real = os.path.realpath(file)
    root, packages = package_of(real)
    sys.path[:0] = [os.path.dirname(real), os.path.dirname(file)]
    sys.path.append(os.getcwd())
    name = os.path.splitext(os.path.basename(real if packages else file))[0]
    if packages:
        sys.path.insert(0, root)
        name = ".".join([*packages, name])
        try:
            importlib.import_module(".".join(packages))
        except Exception:
            # The module may need nothing of its package. If it does, its own import shows the error.
            pass
        if name in sys.modules:
            return sys.modules[name]
    spec = importlib.util.spec_from_file_location(name, real if packages else file)
    module = importlib.util.module_from_spec(spec)
    sys.modules.setdefault(name, module)
    spec.loader.exec_module(module)
    return module


def read_request(header, stream):
    request = header["fields"]
    for name, shape in header["shapes"].items():
        request[name] = np.empty(shape)
        stream.readinto(request[name].reshape(-1).view(np.uint8))
    for name, shape in header["zeros"].items():
        request[name] = np.zeros(shape)
    for name, source in header["functions"].items():
        request[name] = function_of(source)
    return request


def spell(value, arrays):
    """What JSON has no form for: arrays, and numbers such as longdouble, Decimal or Fraction. Long ones join `arrays`."""
    if dataclasses.is_dataclass(value):
        return vars(value)
    try:
        array = np.asarray(value.detach().cpu() if hasattr(value, "detach") else value)
        if array.dtype.kind == "c":
            # The inverse of a Fourier transform is often returned as it is, with an imaginary part of rounding.
            if not np.abs(array.imag).max() < 1e-12 * np.abs(array.real).max() + 1e-300:
                return "complex numbers whose imaginary parts are not zero"
            array = array.real
        array = array.astype("<f8", order="C", copy=False)
    except (TypeError, ValueError):
        return value.tolist() if hasattr(value, "tolist") else repr(value)
    if array.size < LONG_ARRAY:
        return array.tolist()
    arrays.append(array)
    return {"shape": array.shape, "float64": sum(earlier.size for earlier in arrays[:-1])}


def write_reply(reply, stream):
    """A line of JSON. Any long arrays come first, after a line that gives their length in bytes."""
    arrays = []
    line = json.dumps(reply, default=lambda value: spell(value, arrays))
    if arrays:
        stream.write(b"#%d\n" % sum(array.nbytes for array in arrays))
    for array in arrays:
        stream.write(array.data)
    stream.write(line.encode() + b"\n")
    stream.flush()


def traceback_of(error):
    """The user's traceback starts in their own file."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename.startswith((__file__, "<frozen")):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).strip()


def is_refusal(error):
    """Whether the code declined by its own raise or assert, or ran out of memory."""
    frames = error.__traceback__
    while frames.tb_next:
        frames = frames.tb_next
    code, package = frames.tb_frame.f_code, frames.tb_frame.f_globals.get("__name__", "").split(".")[0]
    is_raised = any(own.offset == frames.tb_lasti and own.opname == "RAISE_VARARGS" for own in dis.get_instructions(code))
    is_standard = code.co_filename.startswith((os.path.dirname(os.__file__), "<frozen")) and "-packages" not in code.co_filename
    return isinstance(error, MemoryError) or (is_raised and not is_standard and package not in FOUNDATIONS)


@functools.lru_cache
def function_called(module, expression):
    """The expression sees the module's names, and beside them the fields of the request."""
    code = compile(expression, "<call>", "eval")

    def evaluate(request):
        # A start of 100 would otherwise make an array of whole numbers.
        reals = {name: float(value) for name, value in request.items() if type(value) is int and name not in WHOLE_NUMBERS}
        names = {"np": np, **vars(module), **request, **reals}
        fheston_normals.seed_all(request["seed"])
        if "rng" in code.co_names:
            names["rng"] = np.random.default_rng(request["seed"])
        if "repeats" not in request:
            return eval(code, names)
        arrays = {name: value for name, value in request.items() if isinstance(value, np.ndarray)}
        answers = []
        for path in range(request["repeats"]):
            names.update({name: value[path] for name, value in arrays.items()}, seed=request["seed"] + path)
            answers.append(eval(code, names))
        return answers

    return evaluate


def answer_of(called, request, stand_in):
    if stand_in is None:
        return called(request)
    with fheston_normals.supplying(stand_in) as used:
        return {"answer": called(request), "normalsUsed": len(used)}


def signatures_in(module):
    own = [value for value in vars(module).values() if inspect.isfunction(value) and value.__module__ == module.__name__]
    required = lambda function: [name for name, each in inspect.signature(function).parameters.items() if each.default is each.empty]
    return [{"name": function.__name__, "parameters": required(function)} for function in own]


def reply_to(header, request, module):
    stand_in = request.pop("standIn", None)
    if stand_in is True:
        stand_in = request["normals"].copy()
    expression = request.pop("call", None)
    name = header.get("alias", header["name"])
    if name == "signatures":
        return {"answer": signatures_in(module)}
    called = function_called(module, expression) if expression else getattr(module, name, None)
    if not callable(called):
        if header.get("isOptional"):
            return {"answer": None}
        return {"unusable": f"{module.__file__} must define a function {name}(request)"}
    try:
        start = time.perf_counter()
        return {"answer": answer_of(called, request, stand_in), "seconds": time.perf_counter() - start}
    except Exception as error:
        return {"thrown": traceback_of(error), "isRefusal": is_refusal(error)}


def serve(file):
    os.set_inheritable(3, False)
    calls, answers = os.fdopen(3, "rb"), os.fdopen(os.dup(3), "wb")
    sys.stdout.reconfigure(line_buffering=True)
    module = None
    for line in iter(calls.readline, b""):
        header = json.loads(line)
        request = read_request(header, calls)
        if module is None:
            if header["name"] in DRAWING:
                fheston_normals.install(request["seed"])
            try:
                module = load(file)
            except Exception as error:
                sys.exit(traceback_of(error))
        write_reply(reply_to(header, request, module), answers)


# A pool that spawns its workers imports this file again in each of them.
if __name__ == "__main__":
    sys.dont_write_bytecode = True
    # A script that plots when it is imported must not wait for its window.
    os.environ.setdefault("MPLBACKEND", "Agg")
    try:
        import numpy as np
    except ImportError:
        sys.exit(f"{sys.executable} has no NumPy. Install it, or set PYTHON to an interpreter that has it")
    # This folder is not on the path under PYTHONSAFEPATH. It stays there, since the workers of a pool import from it.
    sys.path.append(os.path.dirname(os.path.abspath(__file__)))
    import fheston_normals
    from fheston_formulas import function_of

    serve(sys.argv[1])
