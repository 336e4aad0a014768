"""Measures glvet against the bare driver and against other ways of finding GL errors, in one run.

Usage: compare.py LIBRARY CALLS [SECTION...], where CALLS is the built calls.c.

The contenders take turns, and each figure is the best of all its turns: noise only ever adds time.
"""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

TURNS = 9
APITRACE = "/usr/lib/x86_64-linux-gnu/apitrace/wrappers"
LIBRARY, CALLS = (os.path.abspath(path) for path in sys.argv[1:3])

Figures = dict[str, float]


class Contender(NamedTuple):
    name: str
    variables: dict[str, str]
    mode: str = "plain"


BARE = Contender("bare", {})
GLVET = Contender("glvet", {"LD_PRELOAD": LIBRARY})
UNPOLLED = Contender("glvet, `GLVET_DISABLE=driver`", {**GLVET.variables, "GLVET_DISABLE": "driver"})
THOROUGH = Contender("glvet, `--level thorough`", {**GLVET.variables, "GLVET_LEVEL": "thorough"})
GET_ERROR = Contender("`glGetError` after each call", {}, "geterror")
CALLBACK = Contender("synchronous KHR_debug callback", {}, "debug")
TRACER = Contender("apitrace", {"LD_PRELOAD": f"{APITRACE}/egltrace.so", "TRACE_FILE": os.devnull})


def run(command: list[str], variables: dict[str, str]) -> str:
    environment = {**os.environ, "LIBGL_ALWAYS_SOFTWARE": "1", "GALLIUM_DRIVER": "llvmpipe", **variables}
    return subprocess.run(command, env=environment, check=True, capture_output=True, text=True).stdout


def workloads(names: str, **variables: str) -> Callable[[Contender], Figures]:
    def measure(contender: Contender) -> Figures:
        output = run([CALLS, contender.mode, *names.split()], {**contender.variables, **variables})
        return {name: float(figure) for name, figure in map(str.split, output.splitlines())}

    return measure


def best(contenders: list[Contender], measure: Callable[[Contender], Figures], turns: int) -> list[Figures]:
    all_turns = [[measure(contender) for contender in contenders] for _ in range(turns)]
    return [{name: min(turn[name] for turn in own) for name in own[0]} for own in zip(*all_turns)]


def table(title: str, rows: dict[str, Figures]) -> None:
    columns = list(next(iter(rows.values())))
    print(f"\n| {title} | {' | '.join(columns)} |\n|{'---|' * (len(columns) + 1)}")
    for name, figures in rows.items():
        cells = [f"{figure:.{0 if abs(figure) >= 100 else 2}f}" for figure in figures.values()]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def ratios(title: str, unit: str, others: list[Contender], measure: Callable[[Contender], Figures]) -> None:
    bare, *rest = best([BARE, *others], measure, TURNS)
    rows = {other.name: {name: own[name] / bare[name] for name in bare} for other, own in zip(others, rest)}
    table(title, {f"bare, {unit}": bare, **rows})


def additions(title: str, measure: Callable[[Contender], Figures], turns: int) -> None:
    bare, layer = best([BARE, GLVET], measure, turns)
    table(title, {"bare": bare, "glvet adds": {name: layer[name] - bare[name] for name in bare}})


def calls() -> None:
    others = [GLVET, UNPOLLED, THOROUGH, GET_ERROR, CALLBACK, TRACER]
    ratios("Time against bare", "ns per call", others, workloads("state draw upload storage engine threads"))


def glthread() -> None:
    measure = workloads("state draw upload engine", mesa_glthread="true")
    ratios("With `mesa_glthread=true`", "ns per call", [GLVET, UNPOLLED, GET_ERROR], measure)


def scaling() -> None:
    names = [f"{count}k-{kind}" for kind in ["textures", "buffers", "vertex-arrays"] for count in [10, 100]]
    additions("A bind among so many, ns", workloads(" ".join([*names, "10k-high-names"])), 5)


def repeats() -> None:
    additions("A million repeats: ns each, and bytes in all", workloads("refused driver-error repeat-growth"), 2)


def memory() -> None:
    additions("Memory", workloads("resident-kib texture-bytes cube-bytes"), 3)


def start() -> None:
    def measure(contender: Contender) -> Figures:
        figures = {}
        for name, command in [("no GL", ["true"]), ("GL", [CALLS])]:
            started = time.perf_counter()
            run(command, contender.variables)
            figures[name] = (time.perf_counter() - started) * 1000
        return figures

    additions("A whole process, ms", measure, 100)


def glmark2() -> None:
    def measure(contender: Contender) -> Figures:
        scenes = [f"--benchmark={scene}:duration=0.5" for scene in ["build", "texture", "ideas", "buffer", "desktop"]]
        output = run(["glmark2", "--off-screen", "--size", "320x240", *scenes], contender.variables)
        return {name: 1000 / float(rate) for name, rate in re.findall(r"^\[(\w+)\].* FPS: (\d+)", output, re.M)}

    tracer = TRACER._replace(variables={**TRACER.variables, "LD_PRELOAD": f"{APITRACE}/glxtrace.so"})
    ratios("glmark2's frame time", "ms", [GLVET, THOROUGH, tracer], measure)


SECTIONS = {section.__name__: section for section in [calls, glthread, scaling, repeats, memory, start, glmark2]}

if __name__ == "__main__":
    for wanted in sys.argv[3:] or SECTIONS:
        if wanted not in SECTIONS:
            sys.exit(f"unknown section {wanted}; the sections are {', '.join(SECTIONS)}")
        SECTIONS[wanted]()
