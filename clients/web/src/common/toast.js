/** A line of news that goes away by itself. */
import {byId} from "./dom.js";

const SHOWN_MS = 3000;
let timer = 0;

/** @param {string} text */
export function toast(text) {
    byId("toast").textContent = text;
    clearTimeout(timer);
    timer = setTimeout(() => byId("toast").replaceChildren(), SHOWN_MS);
}
