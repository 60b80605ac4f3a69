/** The tab's state, kept in two places: in a link, to pass on, and in the browser, to outlast a reload. */

/** @import {Camera} from "./request.js" */
/**
 * @typedef {object} State
 * @property {string} text Of the editor, which need not be valid.
 * @property {string} example Its name, or empty.
 * @property {boolean} fills Whether the picture's size follows the window.
 * @property {Camera} [home] The camera that "Reset view" brings back.
 */

const PREFIX = "#request=";
const DRAFT_KEY = "frusta-render";
const LONGEST_FRAGMENT = 100_000;
const LONGEST_STATE = 8e6; // bytes; a short link could otherwise unpack to fill the memory

/**
 * @param {string} json
 * @returns {State}
 */
function parseState(json) {
    const {text, example, fills, home} = JSON.parse(json);
    if (typeof text !== "string") throw new TypeError("it has no request");
    return {text, example: `${example ?? ""}`, fills: Boolean(fills), home};
}

/**
 * The state as deflated JSON in base64url. A browser never sends a fragment to the server.
 * @param {State} state
 * @returns {Promise<string>} Empty if it would be too long for a link.
 */
export async function fragmentFor(state) {
    const json = new Blob([JSON.stringify(state)]);
    if (json.size > LONGEST_STATE) return "";
    const deflated = new Response(json.stream().pipeThrough(new CompressionStream("deflate")));
    const bytes = new Uint8Array(await deflated.arrayBuffer());
    if (4 * bytes.length > 3 * LONGEST_FRAGMENT) return "";
    const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {string} fragment */
export function holdsState(fragment) {
    return fragment.startsWith(PREFIX);
}

/** @param {string} fragment One that holds a state. */
export async function stateIn(fragment) {
    let size = 0;
    const bounded = new TransformStream({
        transform(chunk, output) {
            size += chunk.length;
            if (size > LONGEST_STATE) throw new RangeError("it is too long");
            output.enqueue(chunk);
        },
    });
    try {
        const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
        const deflated = new Blob([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))]);
        const inflated = deflated.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded);
        return parseState(await new Response(inflated).text());
    } catch {
        throw new Error("this link is damaged, or was cut short; ask for the whole link");
    }
}

/**
 * Unlike the link, which is written after a pause, the draft has the last keystroke.
 * @param {State} state
 */
export function saveDraft(state) {
    try {
        sessionStorage.removeItem(DRAFT_KEY); // so that an older one does not pass for one that did not fit
        sessionStorage.setItem(DRAFT_KEY, JSON.stringify(state));
    } catch {
        // The browser blocks storage, or has no room. The link is still there.
    }
}

/** @returns {State | undefined} What was on the page, if it has just been reloaded. */
export function draftBeforeReload() {
    const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    try {
        return arrival.type === "reload" ? parseState(sessionStorage.getItem(DRAFT_KEY) ?? "") : undefined;
    } catch {
        return undefined;
    }
}
