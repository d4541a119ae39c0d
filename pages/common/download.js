// Presses the download button of each key once, as soon as Streamlit has drawn it. A browser drops a download that is
// overtaken by the next, so the presses keep their distance.

window.mogaFetch ??= (() => {
  const GAP = 400; // Milliseconds.
  const [waiting, pressed] = [new Set(), new Set()];
  const pressNext = () => {
    for (const key of waiting) {
      const button = document.querySelector(`.st-key-${key} button:enabled`);
      if (!button) continue;
      waiting.delete(key);
      pressed.add(key);
      button.click();
      return setTimeout(pressNext, GAP);
    }
    isPressing = waiting.size > 0;
    if (isPressing) setTimeout(pressNext, 20);
  };
  let isPressing = false;
  return (key) => {
    if (pressed.has(key)) return;
    waiting.add(key);
    if (!isPressing) {
      isPressing = true;
      pressNext();
    }
  };
})();
