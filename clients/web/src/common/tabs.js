/** The tab list, with its arrow keys. The URL's fragment remembers the tab. */
import {ARROWS, byId} from "./dom.js";

const NAMES = ["render", "calibrate"];

/**
 * @param {(name: string) => void} shown
 * @returns {(name: string) => void} Shows a tab.
 */
export function watchTabs(shown) {
    /** @param {string} chosen */
    function show(chosen) {
        for (const name of NAMES) {
            byId(name).hidden = name !== chosen;
            byId(`${name}-tab`).setAttribute("aria-selected", `${name === chosen}`);
            byId(`${name}-tab`).tabIndex = name === chosen ? 0 : -1;
        }
        // The first tab keeps its own state in the fragment.
        if (chosen !== NAMES[0]) history.replaceState(null, "", `#${chosen}`);
        else if (NAMES.includes(location.hash.slice(1))) history.replaceState(null, "", location.pathname);
        shown(chosen);
    }

    NAMES.forEach((name, index) => {
        byId(`${name}-tab`).addEventListener("click", () => show(name));
        byId(`${name}-tab`).addEventListener("keydown", (event) => {
            const step = ARROWS[event.key]?.[0];
            if (!step || event.altKey) return;
            const next = NAMES[(index + step + NAMES.length) % NAMES.length];
            show(next);
            byId(`${next}-tab`).focus();
        });
    });
    return show;
}
