/** Returns `undefined` if the text is not JSON, so that a damaged message or object can be handled like a missing one. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
