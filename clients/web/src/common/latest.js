/** Keeps a drag from queueing more requests than the server can answer. */

/**
 * Gives a function that starts `work`, or has it run once more if it is running.
 * @param {HTMLElement} region Marked as busy meanwhile.
 * @param {() => Promise<void>} work It reads the newest state, and reports its own failures.
 */
export function latest(region, work) {
    let running = false;
    let wanted = false;
    return async () => {
        wanted = true;
        if (running) return;
        running = true;
        region.setAttribute("aria-busy", "true");
        try {
            while (wanted) {
                wanted = false;
                await work();
            }
        } finally {
            running = false;
            region.removeAttribute("aria-busy");
        }
    };
}
