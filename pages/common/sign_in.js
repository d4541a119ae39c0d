// Keeps the address that a visitor asked for across sign-in. Session storage belongs to one tab and one site,
// so two links opened side by side stay apart, and the provider never sees a study's id.

export default function ({ data, setTriggerValue }) {
  const key = `moga bookmark ${data.base}`;
  const isHome = !location.search && (location.pathname.endsWith("/") || location.pathname === `/${data.base}`);
  if (window.mogaLeaving) return;
  try {
    if (data.step === "keep") {
      // A cancelled sign-in or a change of account also comes back to the home page, and must not lose the link.
      if (!isHome) sessionStorage.setItem(key, location.href);
    } else {
      const kept = sessionStorage.getItem(key);
      sessionStorage.removeItem(key);
      if (kept && isHome) {
        window.mogaLeaving = true;
        location.replace(kept);
        return;
      }
    }
  } catch {
    // The browser forbids storage. The visitor lands on the home page, and the link works from then on.
  }
  if (data.step === "return") setTriggerValue("arrived", true);
}
