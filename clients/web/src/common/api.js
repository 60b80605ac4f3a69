/** Calls to the server. Paths are relative to the page, so a proxy may serve it under a prefix. */
import {askForToken, savedToken} from "./token.js";

/** A refusal, with what the server says of its place. */
export class Problem extends Error {
    /** @param {{detail: string, code?: string, pointer?: string, line?: number, byte?: number}} body */
    constructor(body) {
        super(body.detail);
        this.body = body;
    }
}

/** @param {unknown} error */
export function describeError(error) {
    return error instanceof Error ? error.message : String(error);
}

/** @param {Response} reply */
async function problemOf(reply) {
    if (reply.headers.get("Content-Type") === "application/problem+json")
        return new Problem(await reply.json());
    return new Problem({detail: `the server answered with the status ${reply.status}`});
}

/**
 * @param {string} path
 * @param {BodyInit | undefined} body
 * @param {string} token
 */
async function send(path, body, token) {
    // A header takes one character for each byte.
    const bytes = String.fromCharCode(...new TextEncoder().encode(token));
    const headers = new Headers(token ? {Authorization: `Bearer ${bytes}`} : {});
    try {
        return await fetch(path, {method: body === undefined ? "GET" : "POST", headers, body});
    } catch {
        throw new Problem({detail: "the server did not answer; check that it is running, then try again"});
    }
}

/**
 * A POST if there is a body. It asks for a token when the server wants one, and throws any other refusal.
 * @param {string} path
 * @param {BodyInit} [body]
 * @returns {Promise<Response>}
 */
export async function call(path, body) {
    const token = savedToken();
    const reply = await send(path, body, token);
    if (reply.ok) return reply;
    const problem = await problemOf(reply);
    if (reply.status === 401 && (token !== savedToken() || await askForToken())) return call(path, body);
    throw problem;
}

/**
 * @param {string} path
 * @param {object} request
 * @returns {Promise<any>}
 */
export async function callJson(path, request) {
    return (await call(path, JSON.stringify(request))).json();
}

/**
 * The reply's warnings as one text, without the %XX escapes of their header.
 * @param {Response} reply
 */
export function warningsOf(reply) {
    return (reply.headers.get("Frusta-Warning") ?? "").replace(/(%[89A-F][0-9A-F])+/g, (escapes) =>
        new TextDecoder().decode(Uint8Array.from(escapes.slice(1).split("%"), (hex) => parseInt(hex, 16))));
}
