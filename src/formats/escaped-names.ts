/** A way to put any name into an MPS or LP file, for our own readers to give back. A comment in the file announces it. */

export const ESCAPED_NAMES = 'In names, %XX is a byte of UTF-8.';

/** The first character is always escaped, so that the name is neither a number nor a keyword. */
export function escapedName(name: string): string {
  return name.replace(/^.|\W/gsu, (character) => Buffer.from(character).toString('hex').replace(/../g, '%$&'));
}

export function unescapedName(name: string): string {
  return name.replace(/(?:%[\da-f]{2})+/g, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex').toString());
}
