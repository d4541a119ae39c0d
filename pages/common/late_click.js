// A table sends what was typed into it a moment after its cell is left. A click on a button that leaves the cell would
// arrive first and act on the old value, so it is held back until the table has spoken.

if (!window.mogaHoldsClicks) {
  window.mogaHoldsClicks = true;
  const DELAY = 500; // Milliseconds. Streamlit's own delay is 150.
  let typedAt = -Infinity;
  const noteTyping = () => {
    if (document.querySelector("#portal input, #portal textarea")) typedAt = performance.now();
  };
  addEventListener("pointerdown", noteTyping, true);
  addEventListener("keydown", noteTyping, true);
  addEventListener(
    "click",
    (event) => {
      const button = event.target.closest?.('[data-testid="stButton"] button');
      if (!button || !event.isTrusted || performance.now() - typedAt > DELAY) return;
      event.stopPropagation();
      setTimeout(() => button.click(), DELAY);
    },
    true,
  );
}
