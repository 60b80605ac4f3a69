/** The bearer token: asked for in a dialog, and kept until the browser's tab closes. */
import {byId} from "./dom.js";

const KEY = "frusta-token";
const dialog = byId("token-dialog", HTMLDialogElement);
const input = byId("token", HTMLInputElement);

try {
    input.value = sessionStorage.getItem(KEY) ?? "";
} catch {
    // The browser blocks storage, so the token lasts only as long as the page.
}
let token = input.value;

dialog.addEventListener("close", () => {
    if (!dialog.returnValue) return;
    token = input.value.trim();
    try {
        sessionStorage.setItem(KEY, token);
    } catch {
        // As above.
    }
});

/** Empty if there is none. */
export function savedToken() {
    return token;
}

/**
 * Calls that are refused together share one dialog.
 * @returns {Promise<boolean>} False if the user closed it instead.
 */
export function askForToken() {
    if (!dialog.open) {
        byId("token-note").textContent = token
            ? "That token is wrong. Enter the one that frustad was started with."
            : "Enter the one that frustad was started with. It is kept until you close this tab.";
        input.value = dialog.returnValue = "";
        dialog.showModal();
    }
    return new Promise((resolve) => {
        dialog.addEventListener("close", () => resolve(Boolean(dialog.returnValue)), {once: true});
    });
}
