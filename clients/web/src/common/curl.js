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

/** @param {string} text */
function hereDocument(text) {
    const body = text.trimEnd();
    let end = "JSON";
    while (body.includes(end)) end += "_";
    return `<<'${end}'\n${body}\n${end}\n`;
}

/**
 * @param {string} path
 * @param {string} text The body.
 * @param {string} [output] A file for the reply.
 */
export function curlPost(path, text, output) {
    return `${curl(path)}${output ? ` -o ${output}` : ""} --data-binary @- ${hereDocument(text)}`;
}

/**
 * Run beside the file, it sends that with the request, which knows it as `source`.
 * @param {string} path
 * @param {string} text The request.
 * @param {string} name Of the file.
 * @param {string} source
 */
export function curlForm(path, text, name, source) {
    const part = shellWord(`file=@"${name.replace(/["\\]/g, "\\$&")}";filename=${source}`);
    return `${curl(path)} -F ${part} -F 'request=<-' ${hereDocument(text)}`;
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
    return `${curl("v1/assets")} ${parts.join(" ")}\n`;
}
