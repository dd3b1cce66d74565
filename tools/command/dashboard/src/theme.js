/* exported setUpTheme, themeColor */

const THEMES = ["system", "light", "dark"];
const THEME_KEY = "bhat-theme";

/** @param {() => void} redraw A canvas does not follow the style sheet by itself. */
function setUpTheme(redraw) {
  const button = byId("theme");
  let theme =
    THEMES.find((name) => name === withStorage((storage) => storage.getItem(THEME_KEY))) ?? THEMES[0];
  const apply = () => {
    document.documentElement.dataset.theme = theme;
    button.textContent = `Theme: ${theme}`;
  };
  apply();
  button.addEventListener("click", () => {
    theme = THEMES[(THEMES.indexOf(theme) + 1) % THEMES.length];
    withStorage((storage) => storage.setItem(THEME_KEY, theme));
    apply();
    redraw();
  });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
}

/**
 * Files on disk and sandboxed CI artifacts may be refused storage.
 * @template T @param {(storage: Storage) => T} use
 */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/**
 * A colour of style.css. Its light-dark() is resolved only when an element uses it.
 * @param {string} name
 */
function themeColor(name) {
  const probe = document.body.appendChild(el("span", { style: `color: var(--${name})`, hidden: "" }));
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}
