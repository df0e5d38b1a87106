// Parses a manifest in pieces, since a million inputs take gigabytes as one value.
import type { ByteSource } from '../formats/byte-source.js';
import { NotJson, streamJson } from './json-stream.js';

/** The last piece is the outline: the manifest with no inputs in its array. Nothing has been validated. */
type Piece = { readonly inputs: unknown[] } | { readonly outline: unknown };

export class UnreadableManifest extends Error {}

/** @throws UnreadableManifest */
export async function* manifestPieces(source: ByteSource): AsyncGenerator<Piece> {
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
