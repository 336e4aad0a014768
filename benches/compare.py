"""Measures glvet against the bare driver and against other ways of finding GL errors, in one run.

Usage: compare.py LIBRARY CALLS [SECTION...], where CALLS is the built calls.c. The glvet command lies beside LIBRARY,
and the built frame.c beside CALLS.

A shared machine's speed can halve from one second to the next. So the contenders take short turns, and each ratio
is the median of those between neighbouring turns.
"""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

PROCESSES, TURNS = 7, 9
APITRACE = "/usr/lib/x86_64-linux-gnu/apitrace/wrappers"
SCENE = r"^\[(\w+)\] (\S+): FPS"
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


def environment(variables: dict[str, str]) -> dict[str, str]:
    return {**os.environ, "LIBGL_ALWAYS_SOFTWARE": "1", "GALLIUM_DRIVER": "llvmpipe", **variables}


def run(command: list[str], variables: dict[str, str]) -> str:
    return subprocess.run(command, env=environment(variables), check=True, capture_output=True, text=True).stdout


def workloads(names: str) -> Callable[[Contender], Figures]:
    def measure(contender: Contender) -> Figures:
        output = run([CALLS, contender.mode, *names.split()], contender.variables)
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


def in_turns(contenders: list[Contender], names: str, **variables: str) -> dict[str, list[list[float]]]:
    """For each workload, the times of each turn. Several processes average out where memory happens to lie."""
    turns: dict[str, list[list[float]]] = {name: [] for name in names.split()}

    def ask(process: subprocess.Popen[str], name: str) -> float:
        assert process.stdin and process.stdout
        print(name, file=process.stdin, flush=True)
        return float(process.stdout.readline())

    def begin(contender: Contender) -> subprocess.Popen[str]:
        own, pipe = environment({**contender.variables, **variables, "TURNS": "1"}), subprocess.PIPE
        command = [CALLS, contender.mode]
        return subprocess.Popen(command, env=own, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True)

    for _ in range(PROCESSES):
        processes = [begin(contender) for contender in contenders]
        for name, own in turns.items():
            own += [[ask(process, name) for process in processes] for _ in range(TURNS + 1)][1:]
        for process in processes:
            process.communicate()
    return turns


def ratios(title: str, unit: str, others: list[Contender], turns: dict[str, list[list[float]]]) -> None:
    """The first of each turn is the bare driver's."""
    rows = {f"bare, {unit}": {name: median(turn[0] for turn in own) for name, own in turns.items()}}
    for index, other in enumerate(others, 1):
        rows[other.name] = {name: median(turn[index] / turn[0] for turn in own) for name, own in turns.items()}
    table(title, rows)


def additions(title: str, measure: Callable[[Contender], Figures], turns: int) -> None:
    bare, layer = best([BARE, GLVET], measure, turns)
    table(title, {"bare": bare, "glvet adds": {name: layer[name] - bare[name] for name in bare}})


def calls() -> None:
    others = [GLVET, UNPOLLED, THOROUGH, GET_ERROR, CALLBACK, TRACER]
    turns = in_turns([BARE, *others], "state draw upload storage engine threads")
    ratios("Time against bare", "ns per call", others, turns)


def glthread() -> None:
    others = [GLVET, UNPOLLED, GET_ERROR]
    turns = in_turns([BARE, *others], "state draw upload engine", mesa_glthread="true")
    ratios("With `mesa_glthread=true`", "ns per call", others, turns)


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
    """All of its default scenes, a second each. The first checks in shaders weigh less in a longer run."""
    command = ["glmark2", "--off-screen", "--size", "320x240"]
    listing = run([*command, "--benchmark=:duration=0.01"], {})
    scenes = [f"{name}:{options}".replace(":<default>", "") for name, options in re.findall(SCENE, listing, re.M)]
    # Whether glibc trims its heap in each frame is a matter of luck, and worth half of some scenes' time.
    steady = {"MALLOC_TRIM_THRESHOLD_": str(1 << 30), "MALLOC_MMAP_THRESHOLD_": str(1 << 25)}

    def frame_time(scene: str, contender: Contender) -> float:
        seconds = 4 if contender is longer else 1
        output = run([*command, f"--benchmark={scene}:duration={seconds}"], {**contender.variables, **steady})
        return float(re.findall(r"FrameTime: ([\d.]+)", output)[0])

    tracer = TRACER._replace(variables={**TRACER.variables, "LD_PRELOAD": f"{APITRACE}/glxtrace.so"})
    longer = THOROUGH._replace(name="the same, four seconds a scene")
    others = [GLVET, THOROUGH, longer, tracer]
    times = {scene: [frame_time(scene, contender) for contender in [BARE, *others]] for scene in scenes}
    # Its score is the mean of the frame rates.
    whole = [len(own) / sum(1 / each for each in own) for own in zip(*times.values())]
    turns = {"whole": [whole], "median scene": list(times.values()), "ideas": [times["ideas:speed=duration"]]}
    ratios("glmark2's frame time", "ms", others, turns)


def frame() -> None:
    """What `glvet frame` and `glvet compare` cost, as the draws of a frame grow tenfold."""
    glvet = os.path.join(os.path.dirname(LIBRARY), "glvet")
    program = os.path.join(os.path.dirname(CALLS), "frame")
    saved = f"{program}.frame"

    def seconds(*command: str) -> float:
        started = time.perf_counter()
        run(list(command), {})
        return time.perf_counter() - started

    print("\n## A frame at 1920x1080\n\n| Draws | Bare, s | Recording, s | File, MB | Comparing, s |")
    print("|---|---|---|---|---|")
    for draws in ["500", "5000", "50000"]:
        bare, recording = seconds(program, draws), seconds(glvet, "frame", "-o", saved, "--", program, draws)
        size, comparing = os.path.getsize(saved) / 1e6, seconds(glvet, "compare", saved, saved)
        print(f"| {draws} | {bare:.1f} | {recording:.1f} | {size:.1f} | {comparing:.1f} |", flush=True)


SECTIONS = {each.__name__: each for each in [calls, glthread, scaling, repeats, memory, start, glmark2, frame]}

if __name__ == "__main__":
    for wanted in sys.argv[3:] or SECTIONS:
        if wanted not in SECTIONS:
            sys.exit(f"unknown section {wanted}; the sections are {', '.join(SECTIONS)}")
        SECTIONS[wanted]()
