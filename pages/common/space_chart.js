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

export default function ({ parentElement, data, setTriggerValue }) {
  const chart = parentElement.querySelector(".moga-space");
  const cameras = (window.mogaCameras ??= {}); // Outlives the element, which a change of page replaces.
  const figure = JSON.parse(data.figure);
  const textColour = () => getComputedStyle(chart).color;
  const width = chart.clientWidth || 700;
  figure.layout.height = Math.min(figure.layout.height, width + 130); // A phone needs no tall, empty chart.
  chart.style.height = `${figure.layout.height}px`;
  chart.report = (point) => setTriggerValue("clicked", { trace: point.data.name, point: point.pointNumber });
  let watch;

  loadPlotly(data.plotly).then(async (Plotly) => {
    const isNew = !chart.layout;
    figure.layout.font = { color: textColour(), family: getComputedStyle(chart).fontFamily };
    // Plotly misses some turns of the camera, such as one that ends outside the chart.
    cameras[data.name] = chart._fullLayout?.scene?._scene?.getCamera() ?? cameras[data.name];
    // The scene is fitted to the height alone, so in a narrow window it needs more distance.
    const { eye } = figure.layout.scene.camera;
    for (const axis in eye) eye[axis] *= Math.max(1, figure.layout.height / width);
    figure.layout.scene.camera = cameras[data.name] ?? figure.layout.scene.camera;
    await Plotly.react(chart, figure.data, figure.layout, { ...data.options, responsive: true, scrollZoom: false });
    if (!isNew) return;

    // In 3D, Plotly calls it a click as soon as a button is down over a point, even at the start of a drag.
    let pressed, point;
    chart.on("plotly_click", (event) => (point = event.points[0]));
    chart.on("plotly_hover", (event) => (point = event.points[0]));
    chart.on("plotly_unhover", () => (point = undefined));
    chart.on("plotly_relayout", (change) => (cameras[data.name] = change["scene.camera"] ?? cameras[data.name]));
    chart.addEventListener("pointerdown", (event) => (pressed = event), true);
    chart.addEventListener(
      "pointerup",
      (event) => {
        const still = pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) < 5;
        if (still) setTimeout(() => point && chart.report(point), 100);
      },
      true,
    );
    new ResizeObserver(() => chart.offsetParent && Plotly.Plots.resize(chart)).observe(chart);
    // A change of theme reruns nothing, and a chart that is gone must give back its WebGL context.
    watch = setInterval(() => {
      if (!chart.isConnected) {
        clearInterval(watch);
        Plotly.purge(chart);
      } else if (chart.layout.font.color !== textColour()) {
        Plotly.relayout(chart, { "font.color": textColour() });
      }
    }, 500);
  }, (error) => (chart.textContent = `The 3D view cannot be shown: ${error.message}.`));
}
