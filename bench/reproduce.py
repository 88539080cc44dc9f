#!/usr/bin/python3
"""Regenerates the results of the four publications, as docs/papers.md shows them.

  bench/reproduce.py --quick       makes its own small instances
  bench/reproduce.py --data DIR    the full mode; DIR holds satlib/, coloring/ and tsplib/

The plots and results.md go to the output folder, in place of those that an earlier run left there.
Finished runs are kept in its cache/, or in --work, so the same command goes on after an interruption
and redraws without running them again.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from common import ROOT, Bench, Failure, add_data_option, argument_parser, run_script

sys.path.insert(0, str(ROOT / "analysis"))
from papers import journal, loihi, preprint, relaxation, sizes  # noqa: E402
from papers.lab import Lab  # noqa: E402
from papers.page import Page  # noqa: E402

PAPERS = {"journal": journal.reproduce, "preprint": preprint.reproduce, "loihi": loihi.reproduce,
          "relaxation": relaxation.reproduce}


def data_folder(folder: Path | None) -> Path:
    if not folder:
        raise Failure("give the folder of public instances with --data, or try --quick")
    for part in ("satlib", "coloring", "tsplib"):
        if not (folder / part).is_dir():
            raise Failure(f"{folder} is not the folder of public instances: it has no {part}/")
    return folder.resolve()


def measure(bench: Bench, options: argparse.Namespace) -> None:
    data = None if bench.quick else data_folder(options.data)
    output = options.output or bench.build / ("papers-quick" if bench.quick else "papers")
    if not options.work:
        bench = replace(bench, work=output.resolve() / "cache")
    for folder in (output, bench.work):
        folder.mkdir(parents=True, exist_ok=True)
    lab = Lab(bench, data, sizes.FULL if data else sizes.TINY if options.tiny else sizes.QUICK)
    page = Page(output)
    for name, reproduce in PAPERS.items():
        if name in (options.only or PAPERS):
            reproduce(lab, page)
    path = page.save("-".join(["results", *(options.only or [])]))
    print(f"Wrote {path} and its plots. {lab.cache.added:,} results were not in the cache.")


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    add_data_option(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="DIR",
                        help="by default papers/ or papers-quick/ in the build folder")
    parser.add_argument("--only", nargs="+", choices=PAPERS, help="reproduce only these papers")
    parser.add_argument("--tiny", action="store_true", help=argparse.SUPPRESS)
    run_script(parser, measure)
