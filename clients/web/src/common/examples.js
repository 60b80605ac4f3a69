/** The request files of clients/examples/scenes. */
import {call} from "./api.js";

/** Titles by file name. The page opens with the first. */
export const EXAMPLES = {
    still_life: "Still life",
    materials: "Materials",
    cutaway: "Cutaway",
    four_views: "Four views",
    anaglyph: "Red–cyan stereo",
    courtyard: "Courtyard",
};

/**
 * @param {string} name
 * @returns {Promise<object>}
 */
export async function loadExample(name) {
    return (await call(`playground/scenes/${name}.json`)).json();
}
