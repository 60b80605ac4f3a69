/** JSON text in colour. */
import {element} from "./dom.js";
import {tokensOf} from "./json.js";

/** Longer text would take too long to colour at each step of a drag. */
const MAX_COLORED = 30000;

/** @param {string} text */
export function highlight(text) {
    const nodes = new DocumentFragment();
    let done = 0;
    for (const {kind, start, end} of text.length > MAX_COLORED ? [] : tokensOf(text)) {
        if (kind.length === 1) continue;
        nodes.append(text.slice(done, start), element("span", kind, text.slice(start, end)));
        done = end;
    }
    nodes.append(text.slice(done));
    return nodes;
}
