/** The page's calls as shell commands. They name the variable FRUSTA_TOKEN, and never hold the token. */
import {savedToken} from "./token.js";

/** @param {string} word */
function shellWord(word) {
    return /^[\w@=:./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** @param {string} path */
function curl(path) {
    const authorization = savedToken() ? ' -H "Authorization: Bearer $FRUSTA_TOKEN"' : "";
    return `curl -sS --fail-with-body ${shellWord(new URL(path, location.href).href)}${authorization}`;
}

/**
 * @param {string} path
 * @param {string} text The body.
 * @param {string} [output] A file for the reply.
 */
export function curlPost(path, text, output) {
    const body = text.trimEnd();
    let end = "JSON";
    while (body.includes(end)) end += "_";
    return `${curl(path)}${output ? ` -o ${output}` : ""} --data-binary @- <<'${end}'\n${body}\n${end}\n`;
}

/**
 * Run beside the files, it gives the id that the page got for them.
 * @param {string[]} names
 */
export function curlUpload(names) {
    const parts = names.map((name) => {
        const quoted = `"${name.replace(/["\\]/g, "\\$&")}"`;
        return `-F ${shellWord(`file=@${quoted}${name.includes("/") ? `;filename=${quoted}` : ""}`)}`;
    });
    const body = names.length === 1 ? `--data-binary ${shellWord(`@./${names[0]}`)}` : parts.join(" ");
    return `${curl("v1/assets")} ${body}\n`;
}
