"""How quickly the page answers on a map of about 500 keywords, from the request to the new report."""

import json
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from typing import Any

from auto import write_corpus
from common import QUICK, print_header, print_row

PAPERS = 100 if QUICK else 3000
REPEATS = 1 if QUICK else 3


class Page:
    def __init__(self, address: str) -> None:
        self.address = address
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def ask(self, route: str, body: bytes | None = None) -> bytes:
        request = urllib.request.Request(self.address + route, body, {"Content-Type": "application/json"})
        return bytes(self.opener.open(request).read())

    def study(self) -> Any:
        state = json.loads(self.ask("state"))
        while json.loads(self.ask(f"state?revision={state['revision']}"))["pending"]:
            time.sleep(0.02)
        return json.loads(self.ask("state"))["study"]

    def seconds(self, *actions: dict[str, Any]) -> float:
        start = time.perf_counter()
        for action in actions:
            self.ask("action", json.dumps(action).encode())
        fault = self.study()["fault"]
        if fault:
            raise SystemExit(fault["text"])
        self.ask("shown/map/report.html")
        return time.perf_counter() - start


def measure(page: Page) -> None:
    nodes = page.study()["reading"]["nodes"]
    times: dict[str, list[float]] = {"a whole run": [], "more communities": [], "a name": []}
    for seed in range(1, REPEATS + 1):
        anew = {"do": "set", "settings": {"seed": seed, "groups": None}}
        times["a whole run"].append(page.seconds(anew, {"do": "run"}))
        groups = page.study()["map"]["groups"]
        times["more communities"].append(page.seconds({"do": "regroup", "groups": groups + 2}))
        run = page.study()["map"]["run"]
        times["a name"].append(page.seconds({"do": "rename", "run": run, "community": 1, "name": "First"}))
    print_header("request", "nodes", "seconds", "over the first")
    for name, own in times.items():
        print_row(name, nodes, f"{min(own):.2f}", f"{min(own) / min(times['a whole run']):.2f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        export = Path(folder, "invented.csv")
        write_corpus(export, PAPERS)
        command = [sys.executable, "-m", "simavg", "app", str(export), "--no-open", "--quiet"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                measure(Page(server.stdout.readline().strip() if server.stdout else ""))
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
