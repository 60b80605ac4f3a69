/** Copying text. Browsers give no clipboard to a page on plain HTTP, except on localhost. */
import {byId} from "./dom.js";
import {toast} from "./toast.js";

/** @param {string} text */
export async function copy(text) {
    try {
        await navigator.clipboard.writeText(text);
        toast("Copied");
    } catch {
        const area = byId("copy-text", HTMLTextAreaElement);
        area.value = text;
        byId("copy-dialog", HTMLDialogElement).showModal();
        area.select();
    }
}
