// Streamlit's own Plotly chart resets the camera on every change, and reports no clicks in 3D.

function loadPlotly(source) {
  window.mogaPlotly ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = source;
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      window.mogaPlotly = undefined;
      reject(new Error("plotly.js did not load"));
    };
    document.head.append(script);
  });
  return window.mogaPlotly;
}

// A WebGL scene is slow to set up. So each chart is made once, and outlives a change of page with its camera.
function chartNamed(name) {
  const charts = (window.mogaCharts ??= {});
  charts[name] ??= Object.assign(document.createElement("div"), { className: "moga-space" });
  return charts[name];
}

function textColour(chart) {
  return getComputedStyle(chart).color;
}

function listen(Plotly, chart) {
  // In 3D, Plotly calls it a click as soon as a button is down over a point, even at the start of a drag.
  let pressed, point;
  chart.on("plotly_click", (event) => (point = event.points[0]));
  chart.on("plotly_hover", (event) => (point = event.points[0]));
  chart.on("plotly_unhover", () => (point = undefined));
  chart.addEventListener("pointerdown", (event) => (pressed = event), true);
  chart.addEventListener(
    "pointerup",
    (event) => {
      const still = pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) < 5;
      if (still) setTimeout(() => point && chart.report(point), 100);
    },
    true,
  );
  new ResizeObserver(() => {
    if (chart.offsetParent && chart.clientWidth !== chart._fullLayout.width) Plotly.Plots.resize(chart);
  }).observe(chart);
  // A change of theme reruns nothing.
  setInterval(() => {
    if (chart.isConnected && chart.layout.font.color !== textColour(chart)) {
      Plotly.relayout(chart, { "font.color": textColour(chart) });
    }
  }, 500);
}

async function draw(Plotly, chart, figure, options) {
  const isNew = !chart.layout;
  figure.layout.font = { color: textColour(chart), family: getComputedStyle(chart).fontFamily };
  // The scene is fitted to the height alone, so in a narrow window it needs more distance.
  const { eye } = figure.layout.scene.camera;
  for (const axis in eye) eye[axis] *= Math.max(1, figure.layout.height / (chart.clientWidth || 700));
  // Plotly's own record of the camera misses some turns, such as one that ends outside the chart.
  figure.layout.scene.camera = chart._fullLayout?.scene?._scene?.getCamera() ?? figure.layout.scene.camera;
  await Plotly.react(chart, figure.data, figure.layout, { ...options, scrollZoom: false });
  if (isNew) listen(Plotly, chart);
}

export default function ({ parentElement, data, setTriggerValue }) {
  const place = parentElement.querySelector(".moga-space-place");
  const chart = chartNamed(data.name);
  if (chart.parentElement !== place) place.replaceChildren(chart);
  chart.report = (point) => setTriggerValue("clicked", { trace: point.data.name, point: point.pointNumber });
  if (chart.wanted === data.figure) return;

  const figure = JSON.parse(data.figure);
  figure.layout.height = Math.min(figure.layout.height, (chart.clientWidth || 700) + 130); // For a phone.
  chart.style.height = `${figure.layout.height}px`;
  chart.wanted = data.figure;
  // A chart far down the page is drawn only once it comes into view.
  chart.watcher?.disconnect();
  chart.watcher = new IntersectionObserver(async (changes, watcher) => {
    if (!changes.some((change) => change.isIntersecting)) return;
    watcher.disconnect();
    try {
      await draw(await loadPlotly(data.plotly), chart, figure, data.options);
      chart.drawn = data.figure;
    } catch (error) {
      chart.wanted = undefined;
      place.textContent = `The 3D view cannot be shown: ${error.message}.`;
    }
  });
  chart.watcher.observe(chart);
}
