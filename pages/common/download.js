// Presses the download button of this key once, as soon as Streamlit has drawn it.

window.mogaFetch ??= (key) => {
  if (window.mogaFetching?.key === key) return;
  clearInterval(window.mogaFetching?.timer);
  const timer = setInterval(() => {
    const button = document.querySelector(`.st-key-${key} button:enabled`);
    if (!button) return;
    clearInterval(timer);
    button.click();
  }, 20);
  window.mogaFetching = { key, timer };
};
