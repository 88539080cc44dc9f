"""Compiles a user's rules into a plug-in, once for each content."""

import fcntl
import hashlib
import json
import os
import shlex
import subprocess
from pathlib import Path

from ._errors import UserError
from ._native import engine, engine_file
from ._order import AnyPath, file_name

_MOST_LINES_OF_ERRORS = 40


def _commands(source: Path) -> tuple[list[str], list[str]]:
    """What compiles it, and the further words that link it."""
    home = Path(engine_file()).parent
    recipe = json.loads((home / "recipe.json").read_text(encoding="utf-8"))
    archive = home / recipe["archive"]
    if not archive.exists():
        raise UserError(f"compiling a rule needs {os.path.normpath(archive)}, which comes with oscillon's "
                        "library: in Debian, the package liboscillon-dev")
    compiler = shlex.split(os.environ.get("OSCILLON_CXX", "")) or [recipe["compiler"]]
    headers = [f"-I{home / folder}" for folder in recipe["headers"]]
    headers += [f"-idirafter{folder}" for folder in recipe["other_headers"]]
    linking = ["-shared", "-Wl,-z,defs,-u,oscillon_plugin_stamp", "-Xlinker",
               f"--version-script={home / recipe['exports']}", str(archive),
               *recipe["libraries"], "-pthread"]
    return [*compiler, *recipe["options"], *headers, "-x", "c++", str(source), "-x", "none"], linking


def _call_compiler(words: list[str], source: Path) -> bytes:
    try:
        done = subprocess.run(words, capture_output=True, stdin=subprocess.DEVNULL)
    except OSError as error:
        raise UserError(f"cannot run the compiler {words[0]}: {error.strerror}; install it, or name "
                        "another in OSCILLON_CXX") from None
    if done.returncode == 0:
        return done.stdout
    # Errors within the kernel's templates come with screens of context, and once for each kernel.
    lines = done.stderr.decode(errors="replace").splitlines()
    shown = list(dict.fromkeys(line for line in lines if not any(
        context in line for context in ("required from", "In instantiation of", "In file included from",
                                        "   from "))))
    raise UserError("\n".join([f"{source} does not compile:", *shown[:_MOST_LINES_OF_ERRORS]]))


def _compiled(source: Path) -> Path:
    compiling, linking = _commands(source)
    # With its headers in it, so that a change to any of them counts.
    content = _call_compiler([*compiling, "-E", "-P"], source)
    settings = [word for word in compiling + linking if word != str(source)]
    key = hashlib.sha256(ascii((engine.KERNEL_STAMP, settings)).encode() + content).hexdigest()
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "oscillon" / "rules"
    plugin = cache / f"{source.stem}-{key[:16]}.so"
    if plugin.exists():
        return plugin
    cache.mkdir(parents=True, exist_ok=True)
    # Of all the ranks that come at once, one compiles.
    with plugin.with_suffix(".lock").open("w") as lock:
        fcntl.lockf(lock, fcntl.LOCK_EX)
        if not plugin.exists():
            draft = plugin.with_suffix(f".{os.urandom(4).hex()}.draft")
            _call_compiler([*compiling, *linking, "-o", str(draft)], source)
            draft.replace(plugin)
    return plugin


def load_rules(path: AnyPath) -> Path:
    """Adds the systems of a C++ file, whose `main` gives them to `run_command_line`.

    It returns the plug-in that it has compiled, which `oscillon --plugin` and this function take too. That
    is kept in `~/.cache/oscillon/rules` until the file, or a header that it includes, changes. A system takes
    the place of an earlier one of its name, but simulations that are open keep theirs.
    """
    file = Path(os.fsdecode(file_name(path))).absolute()
    if not file.is_file():
        raise UserError(f"{path}: there is no such file")
    try:
        plugin = file if file.suffix == ".so" else _compiled(file)
    except OSError as error:
        raise UserError(f"{error.filename}: {error.strerror}; XDG_CACHE_HOME moves this cache") from None
    try:
        engine.load_plugin(os.fsencode(plugin))
    except UserError as error:
        raise UserError(f"{path}: {error}") from None
    return plugin
