/** Text files as people save them. */

/**
 * UTF-8, UTF-16 with a byte-order mark, or else Latin-1.
 * @param {Blob} file
 */
export async function readText(file) {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    try {
        return new TextDecoder(encoding, {fatal: true}).decode(bytes);
    } catch {
        return new TextDecoder("latin1").decode(bytes);
    }
}
