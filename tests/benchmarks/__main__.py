"""Run the benchmarks named on the command line, or all of them, each in a process of its own."""

import subprocess
import sys
from pathlib import Path

scripts = sorted(Path(__file__).parent.glob("[!_]*.py"))
available = [file.stem for file in scripts if '"__main__"' in file.read_text(encoding="utf-8")]
if unknown := [name for name in sys.argv[1:] if name not in available]:
    sys.exit(f"unknown benchmark {unknown[0]!r}; choose from {', '.join(available)}")

failed = []
for name in sys.argv[1:] or available:
    print(f"## {name}\n", flush=True)
    if subprocess.run([sys.executable, "-m", f"{__package__}.{name}"], check=False).returncode:
        failed.append(name)
if failed:
    sys.exit(f"these benchmarks failed: {', '.join(failed)}")
