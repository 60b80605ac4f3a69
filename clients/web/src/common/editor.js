/** A text area for JSON. Its own text is invisible, and lies over a copy with colours and the marked fault. */
import {element} from "./dom.js";
import {highlight} from "./highlight.js";
import {locate, tokensOf} from "./json.js";

/** @import {Problem} from "./api.js" */

/**
 * @param {string} text
 * @param {Problem["body"]} problem
 */
function faultIn(text, {pointer, line}) {
    if (pointer !== undefined) return locate(text, pointer);
    if (line === undefined) return undefined;
    const lines = text.split("\n", line);
    const end = lines.join("\n").length;
    const start = end - lines[lines.length - 1].trimStart().length;
    // Text that stops too soon may be blamed on an empty line.
    return start < end ? {start, end} : [...tokensOf(text.slice(0, end))].at(-1);
}

export class Editor {
    #root;
    #area;
    #copy;

    /**
     * @param {HTMLElement} root It scrolls, and holds a pre and a textarea.
     * @param {() => void} typed
     */
    constructor(root, typed) {
        this.#root = root;
        this.#area = root.getElementsByTagName("textarea")[0];
        this.#copy = root.getElementsByTagName("pre")[0];
        this.#area.addEventListener("input", () => {
            this.#paint();
            typed();
        });
    }

    get text() {
        return this.#area.value;
    }

    set text(text) {
        this.#area.value = text;
        this.#paint();
    }

    /**
     * Marks the problem's field or line, if it names one, until the text changes.
     * @param {Problem} problem
     */
    blame(problem) {
        const {text} = this;
        const fault = faultIn(text, problem.body);
        if (!fault) return;
        const mark = element("mark", "", highlight(text.slice(fault.start, fault.end)));
        const [before, after] = [text.slice(0, fault.start), `${text.slice(fault.end)}\n`];
        this.#copy.replaceChildren(highlight(before), mark, highlight(after));
        this.#area.setAttribute("aria-invalid", "true");
        const {scrollTop, clientHeight} = this.#root;
        if (mark.offsetTop < scrollTop || mark.offsetTop > scrollTop + clientHeight)
            this.#root.scrollTop = mark.offsetTop - clientHeight / 3;
    }

    scrollToTop() {
        this.#root.scrollTop = 0;
    }

    #paint() {
        this.#copy.replaceChildren(highlight(`${this.text}\n`));
        this.#area.removeAttribute("aria-invalid");
    }
}
