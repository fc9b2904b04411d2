// Draw each chart to fit its column and the page's theme, and redraw when either changes.
(function () {
  function isDark() {
    const theme = document.documentElement.dataset.theme;
    return theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  }

  function config() {
    const [ink, grid] = isDark() ? ["#ced6dd", "#343b44"] : ["#222832", "#e6e8eb"];
    const text = { labelColor: ink, titleColor: ink, labelFontSize: 12, titleFontSize: 12 };
    return {
      background: "transparent",
      font: getComputedStyle(document.body).fontFamily,
      view: { stroke: null },
      axis: { ...text, gridColor: grid, domainColor: grid, tickColor: grid, titleFontWeight: 400 },
      axisX: { labelSeparation: 8 },
      legend: { ...text, layout: { bottom: { direction: "vertical", margin: 6 } } },
      header: { ...text, labelFontWeight: 600, labelPadding: 4 },
      title: { color: ink, fontSize: 14, anchor: "start" },
    };
  }

  function wrap(title, room) {
    const pattern = new RegExp(`\\S.{0,${Math.floor(room / 9.2)}}(?=\\s|$)|\\S+`, "g");
    return typeof title === "string" ? title.match(pattern) : title;
  }

  function fit(spec, room) {
    if (spec.title) spec.title = wrap(spec.title, room);
    if (spec.facet) {
      spec.columns = Math.max(1, Math.min(spec.columns, Math.floor(room / (spec.spec.width + 20))));
      spec.spec.width = Math.floor((room - 25) / spec.columns) - 32;
    } else if (typeof spec.width === "number") {
      spec.width = room;
      spec.autosize = { type: "fit-x", contains: "padding" };
    }
    return spec;
  }

  function draw() {
    for (const holder of document.querySelectorAll(".tsb-chart")) {
      const room = Math.min(holder.clientWidth || 700, 760);
      const state = `${room} ${isDark()}`;
      if (holder.dataset.state === state) continue;
      holder.dataset.state = state;
      const spec = fit(JSON.parse(holder.querySelector("script").textContent), room);
      const target = holder.querySelector("div") || holder.appendChild(document.createElement("div"));
      window.vegaEmbed(target, spec, { config: config(), renderer: "svg", actions: false });
    }
  }

  // Show one table of a group at a time, chosen from a list.
  function addPicker(group) {
    const tables = [...group.children];
    const list = document.createElement("select");
    list.setAttribute("aria-label", "Table");
    for (const table of tables) list.add(new Option(table.querySelector("b").textContent, table.id));
    group.show = (id) => {
      list.value = id;
      for (const table of tables) table.hidden = !(table.open = table.id === id);
    };
    list.onchange = () => {
      group.show(list.value);
      history.replaceState(null, "", `#${list.value}`);
    };
    group.prepend(list);
    group.show(tables[0].id);
  }

  function unfoldTarget() {
    const target = document.getElementById(location.hash.slice(1));
    if (!(target instanceof HTMLDetailsElement)) return;
    target.closest(".tsb-picker")?.show(target.id);
    target.open = true;
    (target.closest(".tsb-picker") || target).scrollIntoView();
  }

  function start() {
    draw();
    document.querySelectorAll(".tsb-picker").forEach(addPicker);
    unfoldTarget();
    new MutationObserver(draw).observe(document.documentElement, { attributeFilter: ["data-theme"] });
    addEventListener("resize", draw);
    addEventListener("hashchange", unfoldTarget);
    document.addEventListener("toggle", draw, true);
  }

  if (document.readyState === "loading") addEventListener("DOMContentLoaded", start);
  else start();
})();
