"""Runs the fuzz targets one after another, and prints how much each did.

What a target learns is kept in BUILD/corpus and used again. An input that breaks one goes to BUILD/findings.
"""
import argparse
import os
import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

# Each target's dictionary is the short string literals of the code that reads its input.
SOURCES = {
    "request": ["api/schema/*.c", "api/routes/*.c"],
    "form": ["server/form.c"],
    "stl": ["core/io/models/stl*"],
    "obj": ["core/io/models/obj*", "core/io/models/mtl*"],
    "ply": ["core/io/models/ply"],
    "gltf": ["core/io/models/gltf"],
    "3mf": ["core/io/models/3mf", "core/io/models/xml.c"],
    "off": ["core/io/models/off.c"],
    "las": ["core/io/models/clouds/las.c"],
    "pcd": ["core/io/models/clouds/pcd*"],
    "xyz": ["core/io/models/clouds/table.c"],
    "urdf": ["core/io/models/urdf"],
    "zip": ["core/io/models/zip.c", "core/io/models/find.c", "core/io/models/files.c"],
    "png": ["core/io/images/png_decode.c", "core/io/images/exif.c"],
    "jpeg": ["core/io/images/jpeg_decode.c", "core/io/images/exif.c"],
    "webp": ["core/io/images/webp_decode.c", "core/io/images/exif.c"],
    "hdr": ["core/io/images/hdr_decode.c"],
    "exr": ["core/io/images/exr_decode.c"],
    "photograph": ["core/io/images/jpeg_decode.c", "core/io/images/exif.c"],
    "fspy": ["core/io/photo/fspy_read.c"],
}
NUMBERS = ["-1", "65536", "2147483647", "4294967295", "18446744073709551616", "3e38", "-3e38", "1e-45", "1e308",
           "-1e308", "1e-320", "nan", "inf"]
LITERAL = re.compile(r'"((?:[^"\\\n]|\\.)*)"')


def dictionary(target: str) -> str:
    words = set(NUMBERS)
    for pattern in SOURCES[target]:
        for path in ROOT.glob(pattern):
            for source in path.glob("*.c") if path.is_dir() else [path]:
                words.update(LITERAL.findall(source.read_text()))
    return "".join(f'"{word}"\n' for word in sorted(words) if re.fullmatch(r"[\w./:=#+-]{1,40}", word, re.ASCII)
                   and not word.endswith(".h"))


def fuzz(build: Path, target: str, seconds: int, flags: list[str]) -> bool:
    corpus = build / "corpus" / target
    findings = build / "findings"
    for folder in corpus, findings:
        folder.mkdir(parents=True, exist_ok=True)
    words = build / f"{target}.dict"
    words.write_text(dictionary(target))
    start = os.times()
    # The entropic schedule takes a third of the time in clang 14, with as many edges as a render has.
    result = subprocess.run(
        [build / "fuzz", f"--target={target}", f"-max_total_time={seconds}", f"-dict={words}", "-max_len=8192",
         "-timeout=10", "-entropic=0", "-print_final_stats=1", f"-artifact_prefix={findings}/{target}-", *flags,
         corpus, HERE / "seeds" / target],
        stderr=subprocess.PIPE, encoding="utf-8", errors="replace", check=False)
    end = os.times()
    cpu = end.children_user + end.children_system - start.children_user - start.children_system
    log = result.stderr
    if result.returncode != 0:
        print(re.sub(r"(?m)^(#\d+\t|\tNEW_FUNC).*\n", "", log), file=sys.stderr)
    runs = re.findall(r"number_of_executed_units: (\d+)", log) or ["0"]
    edges = re.findall(r" cov: (\d+)", log) or ["0"]
    print(f"| {target} | {end.elapsed - start.elapsed:.0f} | {cpu:.0f} | {runs[-1]} | {edges[-1]} | "
          f"{'FAILED' if result.returncode else 'clean'} |", flush=True)
    return result.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Flags such as -seed=1 go to libFuzzer.")
    parser.add_argument("build", type=Path, help='which "./run fuzz" makes and passes')
    parser.add_argument("seconds", type=int, nargs="?", default=60, help="for each target (default: 60)")
    parser.add_argument("targets", nargs="*", help=f"among {', '.join(SOURCES)} (default: all)")
    options, flags = parser.parse_known_args()
    for unknown in sorted(set(options.targets) - set(SOURCES)):
        parser.error(f"there is no target {unknown}; choose among {', '.join(SOURCES)}")
    if options.seconds < 1:
        parser.error("give at least one second")
    print("| Target | Seconds | CPU seconds | Inputs | Edges | Result |\n|---|---|---|---|---|---|", flush=True)
    results = [fuzz(options.build, target, options.seconds, flags) for target in options.targets or SOURCES]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
