"""Zooms and drags a large map with the browser's own mouse input, and checks that a capital's units come apart.

Its arguments are a scratch folder and the command that starts Chromium, which is driven over two pipes.
"""
import fcntl
import json
import os
import random
import subprocess
import sys
from pathlib import Path

folder, browser = Path(sys.argv[1]), sys.argv[2:]

# 30,000 units over 1,000 km, none within 20 km of the capital, whose 25 units lie 150 m apart.
chance = random.Random(1)
places = [(x, y) for x, y in ((chance.uniform(0, 1e6), chance.uniform(0, 5e5)) for _ in range(30_000)) if max(abs(x - 3e5), abs(y - 2e5)) > 2e4]
places += [(0, 0), (1e6, 5e5)] + [(3e5 + 150 * (k % 5 - 2), 2e5 + 150 * (k // 5 - 2)) for k in range(25)]
(folder / "country.csv").write_text("id,x,y,stratum\n" + "".join(
    f"u{k},{x:.0f},{y:.0f},{'capital' if k >= len(places) - 25 else 'rest'}\n" for k, (x, y) in enumerate(places)))
(folder / "sizes.csv").write_text("stratum,n\ncapital,25\nrest,20\n")
subprocess.run([os.environ["QUADRAT"], "draw", folder / "country.csv", "--allocation", folder / "sizes.csv", "--seed", "1",
                "--out", folder / "country"], check=True, stdout=subprocess.DEVNULL)


def pipe():
    """Both ends lie above the descriptors 3 and 4, at which Chromium expects its own."""
    ends = os.pipe()
    moved = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 10) for end in ends]
    for end in ends:
        os.close(end)
    return moved


(its_input, requests), (replies, its_output) = pipe(), pipe()
process = subprocess.Popen([*browser, "--remote-debugging-pipe"], stderr=subprocess.DEVNULL, close_fds=False,
                           preexec_fn=lambda: (os.dup2(its_input, 3), os.dup2(its_output, 4)))
os.close(its_output)
unread, sent, session = b"", 0, {}


def ask(method, **parameters):
    global unread, sent
    sent += 1
    os.write(requests, json.dumps({"id": sent, "method": method, "params": parameters, **session}).encode() + b"\0")
    while True:
        while b"\0" not in unread:
            unread += os.read(replies, 1 << 16) or sys.exit("The browser ended.")
        message, unread = unread.split(b"\0", 1)
        if json.loads(message).get("id") == sent:
            return json.loads(message)["result"]


def value(script):
    return ask("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)["result"].get("value")


def mouse(kind, x, y, **more):
    ask("Input.dispatchMouseEvent", type=kind, x=x, y=y, **more)
    value("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")


def click(x, y, count):
    for k in range(count):
        mouse("mousePressed", x, y, button="left", clickCount=k + 1)
        mouse("mouseReleased", x, y, button="left", clickCount=k + 1)


def dots():
    """The centre of each patch of paint on the canvas, in the window's pixels, by rows from the top."""
    return sorted(value("""(() => {
      const canvas = document.querySelector("figure.map canvas"), box = canvas.getBoundingClientRect(), width = canvas.width;
      if (canvas.hidden) return [];
      const pixels = canvas.getContext("2d").getImageData(0, 0, width, canvas.height).data, found = [];
      for (let start = 0; start < pixels.length / 4; start++) {
        const patch = [];
        for (const next = [start]; next.length > 0; ) {
          const at = next.pop();
          if (pixels[4 * at + 3] > 127) {
            pixels[4 * at + 3] = 0;
            patch.push(at);
            next.push(at - 1, at + 1, at - width, at + width);
          }
        }
        const mean = (of) => (patch.reduce((sum, at) => sum + of(at), 0) / patch.length + 0.5) * box.width / width;
        if (patch.length > 0) found.push([box.x + mean((at) => at % width), box.y + mean((at) => Math.floor(at / width))]);
      }
      return found;
    })()"""), key=lambda dot: (round(dot[1]), dot[0]))


def expect(holds, what):
    if not holds:
        sys.exit(f"mouse: failed: {what}")


try:
    target = ask("Target.createTarget", url="about:blank")["targetId"]
    session = {"sessionId": ask("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]}
    ask("Page.navigate", url=(folder / "country/report.html").resolve().as_uri())
    while not value("document.readyState === 'complete' && !!document.querySelector('.tools')"):
        pass
    expect(value("document.querySelector('figure.map').offsetWidth / document.querySelector('h1').offsetWidth") > 0.99, "the map has the page's width")

    def capital():
        """Where the map itself now has the capital's middle unit."""
        return value(f"""(() => {{
          const [x, y] = document.querySelector("desc.units").textContent.split("\\n").find((line) => line.includes(" u{len(places) - 13}:")).split(" ");
          const at = new DOMPoint(x, y).matrixTransform(document.querySelector(".world").getScreenCTM());
          return [at.x, at.y];
        }})()""")

    for _ in range(4):
        click(*capital(), 2)
    expect(sum(abs(x - capital()[0]) < 30 and abs(y - capital()[1]) < 30 for x, y in dots()) == 1, "at 16 times, the capital is one patch")
    for _ in range(8):
        mouse("mouseWheel", *capital(), deltaX=0, deltaY=-100, modifiers=2)
    before = dots()
    expect(len(before) == 25, f"at 256 times, the capital is 25 dots, not {len(before)}")
    x, y = capital()
    mouse("mousePressed", x, y, button="left", clickCount=1)
    mouse("mouseMoved", x + 60, y - 35, button="left", buttons=1)
    mouse("mouseReleased", x + 60, y - 35, button="left", clickCount=1)
    mouse("mouseMoved", x, y)
    after = dots()
    expect(len(after) == 25 and all(any(abs(a - x - 60) < 1.5 and abs(b - y + 35) < 1.5 for a, b in after) for x, y in before), "dragging moves the dots")
    # The first unit is the south-western one, so east is right and north is up.
    mouse("mouseMoved", *max(after, key=lambda dot: dot[1] - dot[0]))
    said = value("document.querySelector('.tip').textContent")
    expect(said == f"u{len(places) - 25}: in the sample", f"the lower left dot says {said}")
    print("mouse: passed")
finally:
    process.terminate()
    process.wait()
