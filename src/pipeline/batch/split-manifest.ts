// Parses a manifest in pieces, since a million inputs take gigabytes as one value.
//
// The scan here follows only strings and brackets, to find where the text can be cut. JSON.parse reads every character,
// so a manifest means just what it would mean whole.
import type { ByteSource } from '../../formats/byte-source.js';
import { parseJson } from '../../results/json.js';

/** The last piece is the outline: the manifest with no inputs in its array. Nothing has been validated. */
type Piece = { readonly inputs: unknown[] } | { readonly outline: unknown };

export class UnreadableManifest extends Error {}

/** Large enough that the wait for each of S3's answers matters little. */
const BLOCK_BYTES = 4 * 2 ** 20;
/** The inputs are cut once in this many bytes. Those of a piece then die young, which is cheap. */
const SLICE_BYTES = 64 * 2 ** 10;

const FIELD_DEPTH = 1;
const INPUT_DEPTH = 2;

/** @throws UnreadableManifest */
export async function* splitManifest(source: ByteSource): AsyncGenerator<Piece> {
  const splitter = new Splitter();
  for await (const text of textOf(source)) yield { inputs: splitter.take(text) };
  yield { outline: splitter.end() };
}

async function* textOf({ size, read }: ByteSource): AsyncGenerator<string> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  function decode(bytes?: Uint8Array): string {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch (error) {
      throw notJson((error as Error).message);
    }
  }
  for (let start = 0; start < size; start += BLOCK_BYTES) {
    const block = await read(start, Math.min(size, start + BLOCK_BYTES));
    for (let at = 0; at < block.length; at += SLICE_BYTES) yield decode(block.subarray(at, at + SLICE_BYTES));
  }
  yield decode();
}

class Splitter {
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  private isInInputs = false;
  /** The text since the last cut. */
  private open = '';
  private outline = '';
  /** Where in the outline the inputs were taken out, and how many characters and inputs those were. */
  private readonly gap = { at: Infinity, characters: 0, inputs: 0 };

  /** Returns the inputs that are complete with this text. */
  take(text: string): unknown[] {
    let inputs: unknown[] = [];
    let [cut, lastComma] = [0, -1];
    const cutAt = (at: number): string => {
      const piece = this.open + text.slice(cut, at);
      [this.open, cut] = ['', at];
      return piece;
    };
    for (let at = 0; at < text.length; at++) {
      const character = text[at];
      if (this.isEscaped) this.isEscaped = false;
      else if (character === '"') this.isInString = !this.isInString;
      else if (this.isInString) this.isEscaped = character === '\\';
      else if (character === ',') {
        if (this.depth === FIELD_DEPTH) this.outline += cutAt(at);
        else if (this.depth === INPUT_DEPTH) lastComma = at;
      } else if (character === '[' || character === '{') {
        if (this.depth++ === FIELD_DEPTH && character === '[') this.openArray(cutAt(at + 1));
      } else if ((character === ']' || character === '}') && --this.depth === FIELD_DEPTH && this.isInInputs) {
        inputs = this.parseInputs(cutAt(at), character);
        this.isInInputs = false;
      }
    }
    if (this.isInInputs && lastComma >= cut) inputs = this.parseInputs(cutAt(lastComma), ']');
    this.open += text.slice(cut);
    return inputs;
  }

  end(): unknown {
    if (this.isInInputs) this.parseInputs(this.open, '');
    const { at, characters } = this.gap;
    return parse(this.outline + this.open, (position) => (position < at ? position : position + characters));
  }

  /** `field` runs from the brace or comma before a field's name to the bracket that begins its value. */
  private openArray(field: string): void {
    this.outline += field;
    this.isInInputs = Object.hasOwn(parseJson(`{${field.trimStart().slice(1)}]}`) ?? {}, 'inputs');
    if (!this.isInInputs) return;
    if (this.gap.at < Infinity) throw new UnreadableManifest('The manifest has "inputs" twice. Join the two lists.');
    this.gap.at = this.outline.length;
  }

  private parseInputs(text: string, closing: string): unknown[] {
    const { gap } = this;
    // Each piece but the first begins with a comma, so an empty object stands in for the inputs before it.
    const opening = gap.inputs > 0 ? '[{}' : '[';
    const shift = gap.at + gap.characters - opening.length;
    const inputs = parse(opening + text + closing, (position) => position + shift) as unknown[];
    if (gap.inputs > 0) inputs.shift();
    gap.characters += text.length;
    gap.inputs += inputs.length;
    return inputs;
  }
}

/** `inManifest` turns a position in this text into one in the whole manifest. */
function parse(text: string, inManifest: (position: number) => number): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    throw notJson(message.replace(/(?<= at position )(\d+)( \(line.*)?$/, (_, at) => String(inManifest(Number(at)))));
  }
}

const notJson = (why: string): Error => new UnreadableManifest(`The manifest is not JSON in UTF-8: ${why}`);
