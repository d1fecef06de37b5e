// Makes a report's maps zoom, its figures answer the pointer, and its tables sort and filter. The page reads without it.
// Users' text reaches the page only through textContent, so it can never become markup.
(() => {
  "use strict";
  const MOST_ZOOM = 512;
  // A dot grows with the zoom, up to this radius in screen pixels.
  const LARGEST_DOT = 4;
  // How far from a unit, in screen pixels, the pointer still finds it.
  const REACH = 12;

  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const tip = document.body.appendChild(element("div", { className: "tip", hidden: true, dir: "auto" }));

  function showTip(text, event) {
    tip.hidden = !text;
    tip.textContent = text || "";
    tip.style.left = Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)) + "px";
    tip.style.top = Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8) + "px";
  }

  const placeIn = (node, event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(node.getScreenCTM().inverse());

  // Each line of a map's list holds x, y and a description.
  function unitsOf(svg) {
    const list = svg.querySelector("desc.units");
    return (list ? list.textContent.split("\n") : []).filter(Boolean).map((line) => {
      const [x, y, ...words] = line.split(" ");
      return { x: +x, y: +y, text: words.join(" ") };
    });
  }

  function nearest(units, place, reach) {
    let found;
    for (const unit of units) {
      const distance = Math.hypot(unit.x - place.x, unit.y - place.y);
      if (distance <= reach) [found, reach] = [unit, distance];
    }
    return found;
  }

  function explain(svg, units) {
    // The browser's own tooltips are for readers without scripts, and would appear on top of ours.
    const texts = new Map();
    for (const title of svg.querySelectorAll("title")) {
      texts.set(title.parentNode, title.textContent);
      title.remove();
    }
    const world = svg.querySelector(".world");
    const point = (event) => {
      const unit = units.length > 0 && nearest(units, placeIn(world, event), REACH / world.getScreenCTM().a);
      showTip(texts.get(event.target) || (unit && unit.text), event);
    };
    svg.addEventListener("pointermove", point);
    svg.addEventListener("pointerdown", point);
    svg.addEventListener("pointerleave", () => (tip.hidden = true));
  }

  // Each dot has six bytes: x and y as 20-bit shares of the map's width, and the number of its colour.
  function dotsOf(list, width) {
    const bytes = Uint8Array.from(atob(list.dataset.bytes.split(",")[1]), (byte) => byte.charCodeAt(0));
    const colours = list.dataset.colours.split(" ");
    const forEach = (act) => {
      for (let k = 0; k < bytes.length; k += 6) {
        const x = bytes[k] << 12 | bytes[k + 1] << 4 | bytes[k + 2] >> 4;
        const y = (bytes[k + 2] & 15) << 16 | bytes[k + 3] << 8 | bytes[k + 4];
        act(x * width / 2 ** 20, y * width / 2 ** 20, colours[bytes[k + 5]]);
      }
    };
    return { forEach, radius: +list.dataset.radius, replacesPicture: "replaces" in list.dataset };
  }

  // Draws the dots that are in view, on a canvas that lies over the map and has the screen's own pixels.
  function drawDots(canvas, layers, view) {
    canvas.style.width = view.width * view.screen + "px";
    const sharpness = view.screen * devicePixelRatio;
    [canvas.width, canvas.height] = [view.width * sharpness, view.height * sharpness];
    const pen = canvas.getContext("2d");
    pen.scale(sharpness, sharpness);
    for (const layer of layers) {
      const radius = Math.max(layer.radius, Math.min(LARGEST_DOT / view.screen, layer.radius * view.zoom ** 0.25));
      layer.forEach((east, south, colour) => {
        const [x, y] = [east * view.zoom + view.left, south * view.zoom + view.top];
        if (x > -radius && x < view.width + radius && y > -radius && y < view.height + radius) {
          pen.fillStyle = colour;
          pen.beginPath();
          pen.arc(x, y, radius, 0, 2 * Math.PI);
          pen.fill();
        }
      });
    }
  }

  function makeZoomable(svg) {
    const world = svg.querySelector(".world");
    const width = svg.viewBox.baseVal.width;
    const height = +world.dataset.height;
    const scale = svg.querySelector(".scale");
    const picture = world.querySelector("image");
    const layers = [...world.querySelectorAll("desc.dots")].map((list) => dotsOf(list, width));
    const canvas = element("canvas", { hidden: true });
    let [zoom, left, top] = [1, 0, 0];

    function show() {
      left = Math.max(width * (1 - zoom), Math.min(0, left));
      top = Math.max(height * (1 - zoom), Math.min(0, top));
      world.setAttribute("transform", `translate(${left} ${top}) scale(${zoom})`);
      svg.classList.toggle("zoomed", zoom > 1);
      for (const name of world.querySelectorAll(".name")) {
        name.setAttribute("font-size", 11 / zoom);
        name.setAttribute("stroke-width", 2 / zoom);
        name.setAttribute("visibility", zoom >= +name.dataset.zoom ? "visible" : "hidden");
      }
      svg.querySelector("pattern")?.setAttribute("patternTransform", `rotate(45) scale(${1 / zoom})`);
      scale.textContent = (+(scale.dataset.length / zoom).toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 }) + " " + scale.dataset.unit;
      canvas.hidden = zoom === 1 || layers.length === 0;
      if (picture) picture.style.opacity = !canvas.hidden && layers[0].replacesPicture ? 0 : 1;
      if (!canvas.hidden) drawDots(canvas, layers, { width, height, zoom, left, top, screen: svg.getScreenCTM().a });
    }

    function zoomBy(factor, about = { x: width / 2, y: height / 2 }) {
      const change = Math.max(1, Math.min(MOST_ZOOM, zoom * factor)) / zoom;
      [zoom, left, top] = [zoom * change, about.x - change * (about.x - left), about.y - change * (about.y - top)];
      show();
    }

    const buttons = [["+", "Zoom in", 2], ["\u2212", "Zoom out", 1 / 2], ["Reset", "Show the whole map", 0]].map(([textContent, title, factor]) =>
      element("button", { type: "button", textContent, title, ariaLabel: title, onclick: () => zoomBy(factor) }));
    const tools = element("div", { className: "tools" });
    tools.append(...buttons, " Drag to move. Double-click, or Ctrl and scroll, to zoom.");
    svg.before(tools, canvas);
    addEventListener("resize", () => zoom > 1 && show());
    svg.addEventListener("dblclick", (event) => zoomBy(2, placeIn(svg, event)));
    // A plain turn of the wheel must still scroll the page.
    svg.addEventListener("wheel", (event) => {
      if (event.ctrlKey || event.metaKey) {
        event.preventDefault();
        zoomBy(event.deltaY < 0 ? Math.SQRT2 : Math.SQRT1_2, placeIn(svg, event));
      }
    }, { passive: false });
    let held;
    svg.addEventListener("pointerdown", (event) => (held = event.button === 0 ? placeIn(svg, event) : undefined));
    addEventListener("pointerup", () => (held = undefined));
    addEventListener("pointermove", (event) => {
      if (held && zoom > 1) {
        const place = placeIn(svg, event);
        [left, top, held] = [left + place.x - held.x, top + place.y - held.y, place];
        show();
      }
    });
  }

  // Arabic and Persian keyboards type different letters for yeh and kaf, and have digits of their own.
  const searchable = (text) => text.toLowerCase().replace(/\u064a/g, "\u06cc").replace(/\u0643/g, "\u06a9")
    .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => digit.charCodeAt(0) % 16);

  function makeSortable(table) {
    const body = table.tBodies[0];
    const rows = [...body.rows];
    const headings = [...table.tHead.rows[0].cells];
    const words = new Intl.Collator(undefined, { numeric: true });
    headings.forEach((heading, column) => {
      const text = (row) => row.cells[column].dataset.value ?? row.cells[column].textContent.trim();
      const numeric = rows.every((row) => Number.isFinite(+text(row)));
      const button = element("button", { type: "button", title: "Sort by this column" });
      button.append(...heading.childNodes);
      heading.append(button);
      button.onclick = () => {
        const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
        headings.forEach((other) => other.removeAttribute("aria-sort"));
        heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
        // Blanks go last in either direction.
        body.append(...[...rows].sort((a, b) => !text(a) - !text(b) || sign * (numeric ? text(a) - text(b) : words.compare(text(a), text(b)))));
      };
    });
    if (rows.length > 8) {
      const filter = element("input", { type: "search", placeholder: "Filter the rows", ariaLabel: "Filter the rows", dir: "auto" });
      const count = element("span", { className: "count" });
      const texts = rows.map((row) => searchable([...row.cells].map((cell) => cell.textContent).join(" ")));
      filter.oninput = () => {
        const wanted = searchable(filter.value).split(/\s+/);
        rows.forEach((row, k) => (row.hidden = !wanted.every((word) => texts[k].includes(word))));
        count.textContent = filter.value ? ` ${rows.filter((row) => !row.hidden).length} of ${rows.length} rows match` : "";
      };
      const bar = element("div", { className: "filter" });
      bar.append(filter, count);
      table.parentNode.before(bar);
    }
  }

  for (const svg of document.querySelectorAll("figure > svg")) {
    const units = unitsOf(svg);
    explain(svg, units);
    if (svg.querySelector(".world")) makeZoomable(svg);
  }
  document.querySelectorAll(".table > table").forEach(makeSortable);
})();
