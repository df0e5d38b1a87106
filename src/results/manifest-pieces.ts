// Parses a manifest in pieces, since a million inputs take gigabytes as one value.
import { JSONParser } from '@streamparser/json';
import type { ByteSource } from '../formats/byte-source.js';

/** The last piece is the outline: the manifest with no inputs in its array. Nothing has been validated. */
type Piece = { readonly inputs: unknown[] } | { readonly outline: unknown };

export class UnreadableManifest extends Error {}

/** Large enough that the wait for each of S3's answers matters little. */
const BLOCK_BYTES = 4 * 2 ** 20;
/** The inputs of this many bytes are handed on together. They then die young, which is cheap. */
const PIECE_BYTES = 64 * 2 ** 10;

/** @throws UnreadableManifest */
export async function* manifestPieces({ size, read }: ByteSource): AsyncGenerator<Piece> {
  const parser = new JSONParser({ paths: ['$', '$.inputs', '$.inputs.*'] });
  const inputs: unknown[] = [];
  let outline: unknown;
  let [hasInputs, position] = [false, 0];
  parser.onToken = ({ offset }) => {
    position = offset;
  };
  parser.onValue = ({ value, parent, stack }) => {
    if (stack.length === 0) outline = value;
    else if (stack.length > 1) {
      if (Array.isArray(parent)) inputs.push(parent.pop());
    } else if (hasInputs) throw new UnreadableManifest('The manifest has "inputs" twice. Join the two lists.');
    else hasInputs = true;
  };
  parser.onError = (error) => {
    if (error instanceof UnreadableManifest) throw error;
    const why = error.message.replace(/ (?:at chunk position|in state) .*/s, '');
    throw new UnreadableManifest(`The manifest is not JSON in UTF-8, near byte ${position}: ${why}`);
  };
  // The parser's own decoder drops U+FEFF from within strings, and has no option for it. A file's name may hold one.
  // @ts-expect-error The field is private.
  parser.tokenizer.bufferedString.decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

  for (let start = 0; start < size; start += BLOCK_BYTES) {
    const block = await read(start, Math.min(size, start + BLOCK_BYTES));
    for (let at = 0; at < block.length; at += PIECE_BYTES) {
      parser.write(block.subarray(at, at + PIECE_BYTES));
      yield { inputs: inputs.splice(0) };
    }
  }
  if (!parser.isEnded) parser.end();
  yield { outline };
}
