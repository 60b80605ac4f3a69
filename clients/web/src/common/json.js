/** JSON as text: laid out, cut into tokens, and searched for a pointer's place. */

/** @typedef {{start: number, end: number}} Span */
/** @typedef {Span & {kind: string}} Token The kind is "key", "string", "literal" or a punctuation mark. */

const COLUMNS = 52;
/** A string, noting a colon after it; a punctuation mark; or any other word. */
const TOKEN = /("[^"\\\n]*(?:\\.[^"\\\n]*)*"?)(?=(\s*:)|)|([{}[\],:])|[^\s"{}[\],:]+/g;

/**
 * @param {unknown} value
 * @returns {string}
 */
function oneLine(value) {
    if (typeof value !== "object" || !value) return JSON.stringify(value);
    if (Array.isArray(value)) return `[${value.map(oneLine).join(", ")}]`;
    return `{${members(value).map(([label, item]) => label + oneLine(item)).join(", ")}}`;
}

/**
 * @param {object} value
 * @returns {[string, unknown][]}
 */
function members(value) {
    const given = Object.entries(value).filter(([, item]) => item !== undefined);
    return given.map(([key, item]) => [Array.isArray(value) ? "" : `${JSON.stringify(key)}: `, item]);
}

/**
 * Whatever fits on a line goes on one, and so does a list of numbers.
 * @param {unknown} value
 * @param {string} indent
 * @param {number} column Where the value starts.
 * @returns {string}
 */
export function formatJson(value, indent = "", column = COLUMNS) {
    const line = oneLine(value);
    if (typeof value !== "object" || !value || column + line.length < COLUMNS) return line;
    if (Array.isArray(value) && value.every((item) => typeof item === "number")) return line;
    const inner = `${indent}  `;
    const rows = members(value).map(([label, item]) =>
        inner + label + formatJson(item, inner, inner.length + label.length));
    return `${line[0]}\n${rows.join(",\n")}\n${indent}${line.at(-1)}`;
}

/**
 * The text need not be valid.
 * @param {string} text
 * @returns {Generator<Token>}
 */
export function* tokensOf(text) {
    for (const match of text.matchAll(TOKEN)) {
        const [whole, string, colon, mark] = match;
        const kind = mark ?? (colon ? "key" : string ? "string" : "literal");
        yield {kind, start: match.index, end: match.index + whole.length};
    }
}

/**
 * Where a JSON pointer leads in valid text: a member's key with the first token of its value, or an item's
 * first token. A field that is missing gives the nearest one around it.
 * @param {string} text
 * @param {string} pointer
 * @returns {Span}
 */
export function locate(text, pointer) {
    const wanted = pointer.split("/").slice(1).map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
    /** @type {(string | number)[]} */
    const path = [];
    let found = {start: 0, end: 0};
    let keyStart = -1;
    for (const {kind, start, end} of tokensOf(text)) {
        const last = path.length - 1;
        if (kind === "key") {
            path[last] = JSON.parse(text.slice(start, end));
            keyStart = start;
        } else if (kind === "}" || kind === "]") {
            path.pop();
        } else if (kind === ",") {
            if (typeof path[last] === "number") path[last]++;
        } else if (kind !== ":") {
            if (path.every((step, i) => `${step}` === wanted[i]))
                found = {start: keyStart < 0 ? start : keyStart, end};
            if (kind === "{" || kind === "[") path.push(kind === "[" ? 0 : "");
            keyStart = -1;
        }
    }
    return found;
}
