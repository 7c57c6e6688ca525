"""Headless Firefox, driven through WebDriver BiDi."""

import json
import re
import subprocess
from contextlib import closing, contextmanager

import websocket

from reports import WALK, assert_readable

_READY = """new Promise(done => {
    const ready = () => document.querySelector("main[aria-busy=false]") ? done() : setTimeout(ready, 5);
    setTimeout(ready, 20);
})"""


class Firefox:
    def __init__(self, socket):
        self._socket, self._number, self.faults = socket, 0, []
        self._ask("session.new", capabilities={})
        self._ask("session.subscribe", events=["log.entryAdded"])
        self._tab = self._ask("browsingContext.create", type="tab")["context"]

    def _ask(self, method, **params):
        self._number += 1
        self._socket.send(json.dumps({"id": self._number, "method": method, "params": params}))
        while (answer := json.loads(self._socket.recv())).get("id") != self._number:
            if answer["params"].get("level") == "error":
                self.faults.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    def evaluate(self, expression):
        script = f"(async () => JSON.stringify(await ({expression}) ?? null))()"
        found = self._ask("script.evaluate", expression=script, target={"context": self._tab}, awaitPromise=True)
        assert found["type"] == "success", found
        return json.loads(found["result"]["value"])

    def walk(self, address, width):
        self._ask("browsingContext.setViewport", context=self._tab, viewport={"width": width, "height": 800})
        self._ask("browsingContext.navigate", context=self._tab, url="about:blank", wait="complete")
        self._ask("browsingContext.navigate", context=self._tab, url=address, wait="complete")
        self.evaluate(_READY)
        # Only the page's own scripts see its import map, so the charts are drawn as for printing.
        self.evaluate("['beforeprint', 'afterprint'].map(name => dispatchEvent(new Event(name)))")
        self.evaluate("new Promise(done => setTimeout(done, 200))")
        found = self.evaluate(f"({WALK})(false)")
        found["blank"] = self.evaluate("document.querySelectorAll('main > section .chart:not(:has(svg))').length")
        return assert_readable(found, address)


@contextmanager
def started(program, profile):
    # It is to ask nothing of any network.
    (profile / "user.js").write_text('user_pref("network.dns.disabled", true);\n')
    line = [program, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = next(found[0] for said in process.stderr if (found := re.search(r"ws://\S+", said)))
            with closing(websocket.create_connection(f"{address}/session", 120, suppress_origin=True)) as socket:
                yield Firefox(socket)
        finally:
            process.kill()
