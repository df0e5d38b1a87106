// Parses JSON that is too large to hold as one value.
import { JSONParser, type JSONParserOptions, type ParsedElementInfo } from '@streamparser/json';
import type { ByteSource } from '../formats/byte-source.js';

/** Its message goes on from "is", as in "The manifest is ...". */
export class NotJson extends Error {}

/** Large enough that the wait for each of S3's answers matters little. */
const BLOCK_BYTES = 4 * 2 ** 20;
/** The values of this many bytes are handed on together. They then die young, which is cheap. */
const PIECE_BYTES = 64 * 2 ** 10;

/** Yields what `take` makes of each value at the options' paths, a few at a time. @throws NotJson */
export async function* streamJson<Taken>(
  { size, read }: ByteSource,
  options: JSONParserOptions,
  take: (element: ParsedElementInfo) => Taken,
): AsyncGenerator<Taken[]> {
  const parser = new JSONParser(options);
  const taken: Taken[] = [];
  let position = 0;
  parser.onToken = ({ offset }) => {
    position = offset;
  };
  parser.onValue = (element) => taken.push(take(element));
  parser.onError = (error) => {
    if (error instanceof NotJson) throw error;
    const why = error.message.replace(/ (?:at chunk position|in state) .*/s, '');
    throw new NotJson(`not JSON in UTF-8, near byte ${position}: ${why}`);
  };
  // The parser's own decoder drops U+FEFF from within strings, and has no option for it. A file's name may hold one.
  // @ts-expect-error The field is private.
  parser.tokenizer.bufferedString.decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

  for (let start = 0; start < size; start += BLOCK_BYTES) {
    const block = await read(start, Math.min(size, start + BLOCK_BYTES));
    for (let at = 0; at < block.length; at += PIECE_BYTES) {
      parser.write(block.subarray(at, at + PIECE_BYTES));
      yield taken.splice(0);
    }
  }
  if (!parser.isEnded) parser.end();
  yield taken;
}
