// Parses a manifest. A million inputs take gigabytes as one value, so a large one is parsed in pieces, which is several
// times slower.
import type { ByteSource } from '../formats/byte-source.js';
import { NotJson, streamJson } from './json-stream.js';

/** The last piece is the outline: the manifest with no inputs in its array. Nothing has been validated. */
type Piece = { readonly inputs: readonly unknown[] } | { readonly outline: unknown };

/** They can be walked again and again. A walk may throw `UnreadableManifest`. */
export type Pieces = Iterable<Piece> | AsyncIterable<Piece>;

export class UnreadableManifest extends Error {}

/** A manifest of up to `mostBytesWhole` is parsed once, and kept in memory. */
export async function manifestPieces(source: ByteSource, mostBytesWhole: number): Promise<Pieces> {
  const { size, read } = source;
  const whole = size > 0 && size <= mostBytesWhole ? parseWhole(await read(0, size)) : undefined;
  return whole ?? { [Symbol.asyncIterator]: () => streamPieces(source) };
}

/** Returns `undefined` for a manifest that may be at fault, because only the streaming parser can say where. */
function parseWhole(bytes: Uint8Array): Piece[] | undefined {
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    // Of two lists of inputs, JSON.parse would drop the first in silence. A name's letters may be escaped.
    if (text.indexOf('"inputs"') !== text.lastIndexOf('"inputs"') || /\\u00[67]/.test(text)) return undefined;
    const { inputs, ...settings } = JSON.parse(text);
    return Array.isArray(inputs) ? [{ inputs }, { outline: { ...settings, inputs: [] } }] : undefined;
  } catch {
    return undefined;
  }
}

async function* streamPieces(source: ByteSource): AsyncGenerator<Piece> {
  let outline: unknown;
  let lists = 0;
  const pieces = streamJson(source, { paths: ['$', '$.inputs', '$.inputs.*'] }, ({ value, parent, stack }) => {
    if (stack.length === 0) outline = value;
    if (stack.length === 1) lists++;
    return stack.length > 1 && Array.isArray(parent) ? parent.pop() : undefined;
  });
  try {
    for await (const values of pieces) yield { inputs: values.filter((value) => value !== undefined) };
  } catch (error) {
    throw error instanceof NotJson ? new UnreadableManifest(`The manifest is ${error.message}`) : error;
  }
  if (lists > 1) throw new UnreadableManifest('The manifest has "inputs" twice. Join the two lists.');
  yield { outline };
}
