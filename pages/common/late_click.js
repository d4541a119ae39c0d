// A table sends what was typed into it a moment after its cell is left. A click on a button that leaves the cell would
// arrive first and act on the old value, so it is held back until the table has spoken.

if (!window.mogaHoldsClicks) {
  window.mogaHoldsClicks = true;
  const DELAY = 500; // Milliseconds. Streamlit's own delay is 150.
  let typedAt = -Infinity;
  const noteTyping = () => {
    if (document.querySelector("#portal input, #portal textarea")) typedAt = performance.now();
  };
  // The table's own redraw may meanwhile have replaced the button with one of the same label.
  const press = (button, triesLeft) => {
    const buttons = [button, ...[...document.querySelectorAll('[data-testid="stButton"] button')].reverse()];
    const present = buttons.find((each) => each.isConnected && each.textContent === button.textContent);
    const isRedrawing = document.querySelector('[data-testid="stApp"]').dataset.testScriptState !== "notRunning";
    if (triesLeft > 0 && (isRedrawing || !present)) setTimeout(() => press(button, triesLeft - 1), 100);
    else present?.click();
  };
  addEventListener("pointerdown", noteTyping, true);
  addEventListener("keydown", noteTyping, true);
  addEventListener(
    "click",
    (event) => {
      const button = event.target.closest?.('[data-testid="stButton"] button');
      if (!button || !event.isTrusted || performance.now() - typedAt > DELAY) return;
      event.stopPropagation();
      setTimeout(() => press(button, 20), DELAY);
    },
    true,
  );
}
