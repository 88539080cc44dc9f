"""Installs to a scratch prefix, and uses only what is there. Also builds the wheel."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from checks import read_cnf
from harness import PATIENCE, ROOT, model_part, mpirun, output, result

BUILD = Path(os.environ.get("OSCILLON_BUILD", ROOT / "build"))
CMAKE = os.environ.get("CMAKE", "cmake")
CXX = os.environ.get("CXX", "c++")
PYTHON_PROGRAMS = ("oscillon-export", "oscillon-report", "oscillon-view")


def call(*words, **settings):
    done = subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE,
                          env={**os.environ, **settings})
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def install(component, prefix, **settings):
    """By component, which leaves the manifest of a real install alone."""
    done = call(CMAKE, "--install", BUILD, "--component", component, "--prefix", prefix, **settings)
    assert done.stderr == ""
    return set(map(Path, (BUILD / f"install_manifest_{component}.txt").read_text().splitlines()))


def files_in(folder):
    return {path for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after the install, to a path with a space."""
    first = tmp_path_factory.mktemp("prefix")
    assert install("program", first) | install("library", first) == files_in(first)
    return first.rename(first.with_name("moved prefix"))


@pytest.fixture(autouse=True)
def scratch(prefix, tmp_path, monkeypatch):
    shutil.copytree(prefix / "share/doc/oscillon/examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_the_program_solves_and_the_report_is_drawn(prefix):
    solved = result("solve formula.cnf --tile-size 100 --trace trace", ranks=2,
                    program=prefix / "bin/oscillon")
    assert (solved["status"], solved["ranks"]) == ("solved", 2)
    imports = call(prefix / "bin/oscillon-report", "trace", "-o", "page.html", PYTHONVERBOSE="1").stderr
    assert str(prefix / "lib") in imports and str(ROOT / "analysis") not in imports
    assert solved["digest"] in Path("page.html").read_text()


def test_a_trace_is_exported(prefix):
    result("solve formula.cnf --trace trace", program=prefix / "bin/oscillon")
    imports = call(prefix / "bin/oscillon-export", "trace", "--format", "vcd", "-o", "trace.vcd",
                   PYTHONVERBOSE="1").stderr
    assert str(prefix / "lib") in imports and str(ROOT / "analysis") not in imports
    assert "$var integer 64 ! cost $end" in Path("trace.vcd").read_text()


def test_python_finds_the_package_under_a_prefix_that_it_searches():
    base = Path("home/.local").resolve()
    install("program", base, PYTHONUSERBASE=str(base))
    found = call(sys.executable, "-c", "import oscillon; print(oscillon.__file__)", PYTHONUSERBASE=str(base))
    assert Path(found.stdout.strip()).is_relative_to(base)


def test_the_manual_pages_hold_all_of_the_help(prefix):
    pages = {page.stem: page for page in (prefix / "share/man/man1").iterdir()}
    assert {"oscillon", *PYTHON_PROGRAMS, "oscillon-solve", "oscillon-trace-diff"} <= pages.keys()
    if not shutil.which("man"):
        pytest.skip("there is no man to show the pages")
    for name in ("oscillon", *PYTHON_PROGRAMS, "oscillon-solve", "oscillon-fabric-load"):
        program, *command = [name] if name in PYTHON_PROGRAMS else name.split("-")
        help_text = call(prefix / "bin" / program, *command, "--help", COLUMNS="1000").stdout
        # troff does not bear a sanitizer's runtime.
        page = call("man", "--warnings", "--local-file", pages[name], MANWIDTH="1000", LC_ALL="C",
                    LD_PRELOAD="")
        assert page.stderr == ""
        for line in help_text.splitlines():
            words = re.sub(r"^[Uu]sage: |^Example:|:$", "", line).split()
            assert " ".join(words) in " ".join(page.stdout.split())


def test_the_headers_are_few_and_free_of_caf_mpi_and_hdf5(prefix):
    include = prefix / "include"
    public = {str(path.relative_to(include)) for path in files_in(include) if "detail" not in path.parts}
    assert public == set(re.findall(r"oscillon/\w+\.hpp", (ROOT / "docs/rules.md").read_text()))
    assert len(public) == 3
    read = set()
    for header in public:
        listing = call(CXX, "-std=c++20", "-I", include, "-M", "-H", "-x", "c++", include / header).stderr
        read |= {include / header, *map(Path, re.findall(r"^\.+ (.*)", listing, re.MULTILINE))}
    assert files_in(include) <= read
    others = [str(path) for path in read - files_in(include)]
    assert others and not [name for name in others if re.search(r"/caf/|/o?mpi\w*\.h|/hdf5\w*\.h|/H5", name)]


def test_the_example_builds_against_it_and_gives_one_result(prefix):
    call(CMAKE, "-S", "rule", "-B", "made", f"-DCMAKE_PREFIX_PATH={prefix}",
         "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
    call(CMAKE, "--build", "made")
    for unit in json.loads(Path("made/compile_commands.json").read_text()):
        assert "-ffp-contract=off" in unit["command"] and str(ROOT / "api") not in unit["command"]

    _, clauses = read_cnf("formula.cnf")
    digests_of_the_release = {"": "c71808ba9b4409e2", "--delay 0.2 --loss 0.05": "0e3406b33d647521"}
    for options, digest in digests_of_the_release.items():
        line = f"solve formula.cnf --system tug --tile-size 128 --cycles 20000 {options}"
        alone = result(line, program="made/tug")
        assert (alone["status"], alone["engine"], alone["digest"]) == ("solved", "virtual", digest)
        assert all(set(clause) & set(alone["solution"]) for clause in clauses)
        together = result(line, ranks=2, program="made/tug")
        assert together["ranks"] == 2 and together["cross_rank_events"] > 0
        assert model_part(together) == model_part(alone)
        assert model_part(result(line + " --engine reference", program="made/tug")) == model_part(alone)

    # The digest is the reference engine's, without a stop.
    shutil.copytree(ROOT / "tests/fixtures/format-1/user-system", "saved")
    assert result("resume saved --cycles 200", program="made/tug")["digest"] == "53fa81a2b1c096a6"


def test_its_python_solves_on_two_ranks_and_compiles_a_rule_for_its_program(prefix):
    (engine,) = prefix.rglob("_oscillon")
    script = ("import oscillon; plugin = oscillon.load_rules('rule/tug.cpp'); "
              "result = oscillon.solve('formula.cnf', system='tug', tile_size=128); "
              "print(f'{plugin}|{result[\"digest\"]}|{result[\"ranks\"]}|{oscillon.__file__}|')")
    plugin, digest, ranks, package, *_ = call(*mpirun(2), sys.executable, "-B", "-c", script,
                                              PYTHONPATH=str(engine.parent),
                                              XDG_CACHE_HOME=str(Path("cache").resolve())).stdout.split("|")
    assert (digest, ranks) == ("c71808ba9b4409e2", "2") and Path(package).is_relative_to(prefix)
    assert result(f"solve formula.cnf --plugin {plugin} --system tug --tile-size 128",
                  program=prefix / "bin/oscillon")["digest"] == digest


def test_the_wheel_is_whole_and_all_have_one_version(prefix):
    unpackaged = ("build", "*.egg-info", "__pycache__", ".eslintrc.json", "tsconfig.json")
    shutil.copytree(ROOT / "analysis", "source", ignore=shutil.ignore_patterns(*unpackaged))
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", ".", "source")
    version = output("--version", program=prefix / "bin/oscillon").split()[1]
    with zipfile.ZipFile(f"oscillon-{version}-py3-none-any.whl") as wheel:
        wheel.extractall("site")
    packed = {path.relative_to("site") for path in files_in(Path("site/oscillon"))}
    assert packed == {path.relative_to("source") for path in files_in(Path("source/oscillon"))}
    assert {Path("oscillon/py.typed"), Path("oscillon/report/page.css")} <= packed

    for name in PYTHON_PROGRAMS:
        by_entry_point = ("from importlib.metadata import distribution; "
                          f"distribution('oscillon').entry_points['{name}'].load()(['--version'])")
        assert call(sys.executable, "-c", by_entry_point, PYTHONPATH="site").stdout == f"{name} {version}\n"
    without_engine = subprocess.run([sys.executable, "-c", "import oscillon; oscillon.solve('formula.cnf')"],
                                    capture_output=True, text=True, env={"PYTHONPATH": "site"})
    assert "ImportError: this needs oscillon's engine" in without_engine.stderr
    (cmake_version,) = prefix.rglob("oscillonConfigVersion.cmake")
    assert f'set(PACKAGE_VERSION "{version}")' in cmake_version.read_text()
