// The calculator of p-values. Each case holds quantiles on a grid, at given normal scores.
(function () {
  const LEVELS = [0.1, 0.05, 0.025, 0.01];
  const AXIS_SCALES = { root: Math.sqrt, log: Math.log };
  const root = [...document.querySelectorAll(".tsb-calculator")].pop();
  const { scores, families } = JSON.parse(root.querySelector("script").textContent);

  // Quantiles are held as logarithms, or as inverse hyperbolic sines if they can be negative.
  const toScale = (own, x) => (own.signed ? Math.asinh(x) : Math.log(Math.max(x, 1e-300)));
  const fromScale = (own, x) => (own.signed ? Math.sinh(x) : Math.exp(x));

  // The normal distribution function, by Simpson's rule from the centre.
  function normal(z) {
    const steps = 200, step = z / steps;
    let sum = 0;
    for (let i = 0; i <= steps; i++) {
      sum += (i % steps ? 2 + 2 * (i % 2) : 1) * Math.exp(-((i * step) ** 2) / 2);
    }
    return 0.5 + (sum * step) / 3 / Math.sqrt(2 * Math.PI);
  }

  // The indices of the nodes nearest to x, with their weights in the polynomial through them.
  function weights(nodes, x, count) {
    const after = nodes.findIndex((node) => node > x);
    const first = Math.max(0, Math.min((after < 0 ? nodes.length : after) - count / 2, nodes.length - count));
    const used = Array.from({ length: count }, (_, i) => first + i);
    return used.map((i) => [
      i,
      used.reduce((weight, j) => (j === i ? weight : (weight * (x - nodes[j])) / (nodes[i] - nodes[j])), 1),
    ]);
  }

  function quantilesAt(own, point) {
    let corners = [[0, 1]];
    own.axes.forEach((axis, a) => {
      const scale = AXIS_SCALES[axis.scale] ?? ((x) => x);
      const near = weights(axis.nodes.map(scale), scale(point[a]), 4);
      corners = corners.flatMap(([at, w]) => near.map(([i, v]) => [at * axis.nodes.length + i, w * v]));
    });
    const quantiles = scores.map((_, s) => corners.reduce((sum, [at, w]) => sum + w * own.quantiles[at][s], 0));
    return quantiles.sort((a, b) => a - b);
  }

  // Between simulated quantiles, a curve would follow the noise, so the interpolation is linear.
  function pValue(own, quantiles, x) {
    const inside = Math.min(Math.max(toScale(own, x), quantiles[0]), quantiles.at(-1));
    const near = weights(quantiles, inside, own.replications ? 2 : 4);
    const below = normal(near.reduce((sum, [i, w]) => sum + w * scores[i], 0));
    return own.lower ? below : 1 - below;
  }

  function criticalValue(own, quantiles, level) {
    const wanted = own.lower ? level : 1 - level;
    return fromScale(own, quantiles[scores.findIndex((z) => Math.abs(normal(z) - wanted) < 1e-4)]);
  }

  // From the typed numbers to a point of the grid. A distribution is the same with time reversed.
  function onGrid(own, typed) {
    if (!own.twoDates) return typed.map((x, a) => (own.axes[a].scale === "mirrored" ? Math.min(x, 1 - x) : x));
    const [early, late] = typed[0] < typed[1] ? typed : typed.map((x) => 1 - x);
    return [early, (late - early) / (1 - early)];
  }

  function limits(axis) {
    const [low, high] = [axis.nodes[0], axis.nodes.at(-1)];
    return [low, axis.scale === "mirrored" ? 1 - low : high];
  }

  function problem(own, typed) {
    const outside = own.axes.find((axis, a) => !(limits(axis)[0] <= typed[a] && typed[a] <= limits(axis)[1]));
    if (outside) return `Enter a number from ${limits(outside).join(" to ")} for “${outside.label}”.`;
    return own.twoDates && typed[0] === typed[1] ? "The two break fractions must differ." : "";
  }

  function largestError(family) {
    const errors = family.cases.flatMap((own) =>
      (own.checks ?? []).map(([point, x, level]) => Math.abs(pValue(own, quantilesAt(own, point), x) / level - 1)),
    );
    return [Math.max(...errors), errors.length];
  }

  const digits = (x) => Number(x.toPrecision(4)).toString();

  function element(tag, text, parent) {
    const made = document.createElement(tag);
    made.textContent = text;
    return parent.appendChild(made);
  }

  // The chance of a more extreme value, against the statistic on the scale of its quantiles.
  function picture(own, quantiles, statistic) {
    const [low, high] = own.lower ? [quantiles[0], quantiles.at(-2)] : [quantiles[2], quantiles.at(-1)];
    const across = (scaled) => 50 + (410 * (Math.min(Math.max(scaled, low), high) - low)) / (high - low);
    const up = (p) => 170 - 150 * p;
    const points = Array.from({ length: 81 }, (_, i) => low + ((high - low) * i) / 80).map(
      (scaled) => `${across(scaled)},${up(pValue(own, quantiles, fromScale(own, scaled)))}`,
    );
    let marks = [0.05, 0.5, 1].map(
      (p) => `<path d="M50 ${up(p)}H460" stroke="#8886"/><text x="44" y="${up(p) + 4}" text-anchor="end">${p}</text>`,
    );
    marks = marks.concat(
      [0, 1, 2, 3, 4].map((i) => low + ((high - low) * i) / 4).map(
        (scaled) => `<text x="${across(scaled)}" y="188" text-anchor="middle">${Number(fromScale(own, scaled).toPrecision(own.signed ? 3 : 2))}</text>`,
      ),
    );
    if (Number.isFinite(statistic)) {
      const [x, y] = [across(toScale(own, statistic)), up(pValue(own, quantiles, statistic))];
      marks.push(`<path d="M${x} 170V${y}H50" fill="none" stroke="#e8772e" stroke-dasharray="4 3"/>`);
      marks.push(`<circle cx="${x}" cy="${y}" r="5" fill="#e8772e"/>`);
    }
    return `<svg viewBox="0 0 490 210" role="img" aria-label="The p-value against the statistic">
      <text x="50" y="12">p-value</text><text x="255" y="206" text-anchor="middle">statistic (${own.signed ? "compressed" : "logarithmic"} scale)</text>
      <polygon points="50,170 ${points.join(" ")} 460,170" fill="#3f8fd233"/>
      <polyline points="${points.join(" ")}" fill="none" stroke="#3f8fd2" stroke-width="2"/>${marks.join("")}</svg>`;
  }

  function describe(own, p) {
    const least = Math.max(0.001, own.replications ? 2 / own.replications : 0);
    if (p <= least * 1.001) return `p < ${digits(least)}`;
    return p >= 0.9989 ? "p > 0.999" : `p = ${p.toFixed(p < 0.1 && !own.replications ? 4 : 3)}`;
  }

  function accuracy(family, own) {
    if (own.replications) {
      const count = own.replications.toLocaleString("en");
      return `This distribution was simulated with ${count} replications, so a p-value near 0.05 has a standard error of ${own.error.toPrecision(2)}.`;
    }
    const exact = "This limiting distribution was computed without simulation.";
    if (!own.axes.length) return exact;
    const [error, count] = largestError(family);
    return `${exact} At ${count} trial points between those of the grid, the largest error from interpolation was ${(100 * error).toFixed(1)}% of the p-value.`;
  }

  function answer(family, own, typed, statistic) {
    const place = root.querySelector(".tsb-answer");
    place.replaceChildren();
    const output = element("output", problem(own, typed), place);
    if (output.textContent) return;
    const quantiles = quantilesAt(own, onGrid(own, typed));
    output.textContent = Number.isFinite(statistic) ? describe(own, pValue(own, quantiles, statistic)) : "Type your statistic to see its p-value.";

    const same = (numbers) => numbers.every((x, a) => Math.abs(x - typed[a]) < 1e-9);
    const published = LEVELS.map((level) => own.published.find((row) => row[1] === level && same(row[0])));
    const rows = [
      ["level", ...LEVELS.map((level) => `${100 * level}%`)],
      ["critical value", ...LEVELS.map((level) => digits(criticalValue(own, quantiles, level)))],
    ];
    if (published.some(Boolean)) rows.push(["published", ...published.map((row) => (row ? row[2] : "–"))]);
    const scroll = element("div", "", place);
    const table = element("table", "", scroll);
    [scroll.className, table.className] = ["tsb-scroll", "tsb-frame"];
    rows.forEach((row, r) => {
      const line = element("tr", "", table);
      row.forEach((text, c) => element(r && c ? "td" : "th", text, line));
    });
    const sentences = [`The test rejects if the statistic is ${own.lower ? "below" : "above"} the critical value.`];
    if (published.some(Boolean)) sentences.push(`The published values are from ${own.source}.`);
    if (published.some((row) => row && row[3])) sentences.push("An erratum covers them, so do not use them.");
    element("p", sentences.join(" "), place);
    if (own.note) element("p", own.note, place);
    place.insertAdjacentHTML("beforeend", picture(own, quantiles, statistic));
    element("small", accuracy(family, own), element("p", "", place));
  }

  const form = element("form", "", root);
  const about = element("small", "", element("p", "", root));
  element("div", "", root).className = "tsb-answer";
  root.lastChild.setAttribute("aria-live", "polite");

  // Keep a field that is already there, with its focus and its value.
  function field(name, tag) {
    let made = form.elements.namedItem(name);
    if (!made) {
      made = element(tag, "", element("label", name, form));
      made.name = name;
      if (tag === "input") Object.assign(made, { type: "number", step: "any" });
    }
    shown.push(made);
    return made;
  }

  // A list keeps its value if it can, and otherwise takes the first option. Numbers are sorted.
  function choose(name, options) {
    const list = field(name, "select");
    const wanted = options.includes(list.value) ? list.value : options[0];
    const sorted = options.some(isNaN) ? options : [...options].sort((a, b) => a - b);
    if ([...list.options].map((option) => option.value).join() !== sorted.join()) {
      list.replaceChildren(...sorted.map((text) => new Option(text)));
      list.value = wanted;
    }
    return list.value;
  }

  let shown = [];
  function update() {
    shown = [];
    const name = choose("test", families.map((own) => own.name));
    shown[0].parentNode.className = "tsb-wide";
    const family = families.find((own) => own.name === name);
    about.textContent = family.about;
    let cases = family.cases;
    family.lists.forEach((list, position) => {
      const options = [...new Set(cases.map((own) => own.choices[position]))];
      const chosen = choose(list, options);
      cases = cases.filter((own) => own.choices[position] === chosen);
    });
    const typed = cases[0].axes.map((axis) => {
      const input = field(axis.label, "input");
      input.defaultValue = axis.start;
      return input.valueAsNumber;
    });
    const statistic = field("your statistic", "input").valueAsNumber;
    for (const own of [...form.elements]) if (!shown.includes(own)) own.parentNode.remove();
    // Put the fields in the order in which they are shown, for the keyboard.
    shown.forEach((own, i) => form.children[i] !== own.parentNode && form.insertBefore(own.parentNode, form.children[i]));
    answer(family, cases[0], typed, statistic);
  }

  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  update();
})();
