// What a reader does with a report. Each function runs inside the page, beside the table that the report was made from.
const [header, ...lines] = document.getElementById("table").textContent.trim().split("\n").map((line) => line.split(","));
const rows = lines.map((cells) => Object.fromEntries(header.map((name, k) => [name, cells[k]])));
const map = document.querySelector(".world").closest("figure");
const tip = () => document.querySelector(".tip");

function expect(holds, what) {
  if (!holds) throw new Error(what);
}

function centre(node) {
  const box = node.getBoundingClientRect();
  return { clientX: box.x + box.width / 2, clientY: box.y + box.height / 2 };
}

// The event goes to whatever the browser finds at that place, as a real pointer's would.
function pointer(type, at) {
  document.elementFromPoint(at.clientX, at.clientY).dispatchEvent(new PointerEvent(type, { ...at, bubbles: true }));
  return tip().hidden ? "" : tip().textContent;
}

const press = (title) => map.querySelector(`button[title="${title}"]`).click();

function areas() {
  const counties = [...map.querySelectorAll(".world > path:not(.hatched)")];
  rows.forEach((row, k) => {
    const said = pointer("pointermove", centre(counties[k]));
    expect(said.startsWith(row.area + ", ") && said.includes((100 * row.estimate).toFixed(1) + "%"), `${row.area} says ${said}`);
    expect(said.includes("Not fit to publish") === (row.publishable === "no"), `${row.area} has the wrong mark`);
  });
  expect(pointer("pointermove", centre(counties[0])).includes("onerror") && !document.querySelector("img"), "a name became markup");
  expect(map.querySelector(".hatched").getAttribute("d") === counties[11].getAttribute("d"), "only the last county is hatched");
  expect(/under \d+%/.test(map.textContent), "the legend has round percentages");

  const longName = map.querySelector(".name");
  const scale = () => parseFloat(map.querySelector(".scale").textContent);
  const [width, length] = [counties[5].getBoundingClientRect().width, scale()];
  expect(getComputedStyle(longName).visibility === "hidden", "a name shows before it fits");
  press("Zoom in");
  press("Zoom in");
  expect(Math.abs(counties[5].getBoundingClientRect().width / width - 4) < 0.05 && scale() === length / 4, "zooming");
  expect(getComputedStyle(longName).visibility === "visible", "a name stays hidden once it fits");
  const [from, before] = [centre(map.querySelector("svg")), centre(counties[5]).clientX];
  pointer("pointerdown", from);
  pointer("pointermove", { ...from, clientX: from.clientX + 40 });
  pointer("pointerup", from);
  expect(Math.abs(centre(counties[5]).clientX - before - 40) < 1, "panning");
  press("Show the whole map");
  expect(Math.abs(counties[5].getBoundingClientRect().width - width) < 0.01, "resetting");

  const dot = [...document.querySelectorAll("figure")].find((figure) => figure.textContent.startsWith("Estimates")).querySelectorAll("circle")[1];
  expect(pointer("pointermove", centre(dot)).startsWith(`تهران\nDirect: ${+rows[1].direct}\n`), `a dot says ${tip().textContent}`);

  const table = [...document.querySelectorAll("table")].pop();
  const shown = () => [...table.tBodies[0].rows].filter((row) => row.offsetHeight > 0).map((row) => row.cells[1].textContent).join();
  const sorted = [...rows].sort((a, b) => a.estimate - b.estimate).map((row) => row.area);
  const heading = [...table.querySelectorAll("th button")].find((button) => button.textContent === "Estimate");
  heading.click();
  expect(shown() === sorted.join(), "sorting upwards");
  heading.click();
  expect(shown() === sorted.reverse().join(), "sorting downwards");
  const filter = table.parentNode.previousElementSibling.querySelector("input");
  filter.value = "تهران";
  filter.dispatchEvent(new Event("input"));
  expect(shown() === "c1", "filtering");
}

function run(checks) {
  const verdict = Object.assign(document.createElement("output"), { id: "verdict", textContent: "passed" });
  try {
    checks();
  } catch (failure) {
    verdict.textContent = "failed: " + failure.message.replaceAll("\n", " ");
  }
  document.body.append(verdict);
}
