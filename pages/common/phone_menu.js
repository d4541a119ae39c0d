// On a phone the menu is in the sidebar, which covers the page, and Streamlit leaves it open after a pick.

window.mogaCloseMenu ??= ({ target }) => {
  const sidebar = target.closest?.("a")?.closest('[data-testid="stSidebar"]');
  if (!sidebar || !matchMedia("(max-width: 768px)").matches) return;
  setTimeout(() => {
    const close = sidebar.querySelector('[data-testid="stSidebarCollapseButton"] button');
    if (sidebar.dataset.collapsed === "false") close.click();
  }, 100);
};
document.addEventListener("click", window.mogaCloseMenu, true);
