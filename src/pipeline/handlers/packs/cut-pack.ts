// Reads a pack from the input bucket, once and from end to end, and stores its members as parts.
//
// A table's model is copied beside the parts. Every row is then solved against that very upload, whatever happens to the
// model's key meanwhile.
import { createHash } from 'node:crypto';
import { pMapIterable } from 'p-map';
import type { ObjectStore } from '../../../aws/object-store.js';
import { SMALL_JOB_BYTES } from '../../../contract/settings.js';
import { unpacksToMore } from '../../../formats/compression/unpack.js';
import { parseFlags, splitWords } from '../../../formats/flags.js';
import { LIMITS, oversizedFile } from '../../../formats/limits.js';
import { InputError } from '../../../model/input-error.js';
import { isTableKey } from '../../../pack/names.js';
import { openPack } from '../../../pack/open.js';
import type { Pack, Part, TableModel } from '../../../pack/pack.js';
import { isSlowTable } from '../../../pack/solve.js';
import { MOST_TABLE_CELLS, selectsAny } from '../../../report/summary/decisions.js';
import type { Buckets } from '../../../results/buckets.js';
import { bytesOf, ReplacedWhileRead } from '../../../results/object-bytes.js';
import type { Contents } from '../../../results/pack-head.js';
import { loadBeside, saveBeside, savePart, saveSkipped } from '../../../results/parts.js';
import { findUpload, jobOfUpload, type Upload } from '../../../results/upload.js';
import type { HeavyReason } from '../heavy-queue.js';
import type { SolverTurn } from '../solver-turn.js';

interface StoredPart {
  readonly first: number;
  readonly count: number;
  /** It is 0 if the members are a chain. */
  readonly replay?: 0;
  /** Why it belongs in the heavy lane, if it does. */
  readonly reason?: HeavyReason;
}

export interface Cut {
  readonly parts: readonly StoredPart[];
  readonly contents: Contents;
}

/** The solver function cuts a pack of up to this many parts itself, and writes its summary without the schedule. */
export const SMALL_PACK_PARTS = 20;

/**
 * Each job on a table first solves the model as it is. If that needs longer than this, the solver function would give up
 * on part after part, so they all go to the heavy lane.
 */
const QUICK_MODEL_SECONDS = 2;
/** A workbook takes up to a hundred times its size in memory. */
const SMALL_WORKBOOK_BYTES = 2 ** 19;
/** The summary names no more of the files that are not models. */
const MOST_SKIPPED = 10_000;
const PARTS_AT_ONCE = { concurrency: 4 };
const DIGEST_BLOCK_BYTES = 16 * 2 ** 20;

/**
 * The solver function gives `takeTurn`, and gets `undefined` as soon as the pack proves to be large, or to have many
 * parts or a large one. The heavy function cuts any pack.
 *
 * @throws InputError if the pack cannot be read.
 */
export async function cutPack(
  buckets: Buckets,
  input: Upload,
  takeTurn?: SolverTurn['takeTurn'],
): Promise<Cut | undefined> {
  const { inputs, checkpoints } = buckets;
  const { key } = input;
  if (takeTurn && isLargePack(input)) return undefined;
  const model = await fetchModel(buckets, input);
  const hasLargeModel = model !== undefined && isLargeFile(model.bytes);
  if (takeTurn && hasLargeModel) return undefined;

  const skipped: string[] = [];
  async function open() {
    const onSkipped = (name: string): unknown => skipped.length < MOST_SKIPPED && skipped.push(name);
    const opened = await openPack(jobOfUpload(input), bytesOf(inputs, key, input), { model, onSkipped });
    checkSummarySize(opened.pack.table?.total ?? 0, opened.columns);
    if (hasLargeModel) return { ...opened, reason: 'large' as const };
    return { ...opened, reason: isSlowTable(opened.pack, QUICK_MODEL_SECONDS) ? ('slow' as const) : undefined };
  }
  // A table is read whole at once, which blocks the thread.
  const { pack, parts: all, isRowsOnly, isChained, reason } = await (takeTurn && model ? takeTurn(open) : open());

  const place = { key, input };
  let isTooMuch = false;
  async function* withinLimit(): AsyncGenerator<Part> {
    let count = 0;
    for await (const part of all) {
      isTooMuch = takeTurn !== undefined && (part.isLarge || ++count > SMALL_PACK_PARTS);
      if (isTooMuch) return;
      yield part;
    }
  }
  async function store(part: Part): Promise<StoredPart> {
    await savePart(checkpoints, place, part);
    const { first, members, isLarge } = part;
    return { first, count: members.length, replay: isChained ? 0 : undefined, reason: isLarge ? 'large' : reason };
  }
  if (pack.table) {
    await saveBeside(checkpoints, place, 'model', pack.table.model.bytes);
    await saveBeside(checkpoints, place, 'layout', JSON.stringify(pack.table.layout));
  }
  const parts: StoredPart[] = [];
  for await (const part of pMapIterable(withinLimit(), store, PARTS_AT_ONCE)) parts.push(part);
  if (isTooMuch) return undefined;
  await saveSkipped(checkpoints, place, skipped);
  const total = parts.reduce((sum, { count }) => sum + count, 0);
  return {
    parts,
    contents: { sha256: await digestOfPack(inputs, input), total, isRowsOnly, ...summaryOptions(input) },
  };
}

/** What all parts of a pack share, from what `cutPack` stored. */
export async function loadPack(checkpoints: ObjectStore, input: Upload, total: number): Promise<Pack> {
  const job = jobOfUpload(input);
  if (!input.model) return { job };
  const place = { key: input.key, input };
  const [bytes, layout] = await Promise.all(['model', 'layout'].map((name) => loadBeside(checkpoints, place, name)));
  if (!bytes || !layout) throw new Error(`The checkpoint bucket has lost the model of ${input.key}`);
  const model = { ...jobOfUpload(input.model), bytes };
  return { job, table: { layout: JSON.parse(new TextDecoder().decode(layout)), model, total } };
}

/** The SHA-256 of the pack. It takes a pass of its own, because a zip file is not read in order. */
export async function digestOfPack(inputs: ObjectStore, input: Upload): Promise<string> {
  const { size, read } = bytesOf(inputs, input.key, input);
  const hash = createHash('sha256');
  for (let at = 0; at < size; at += DIGEST_BLOCK_BYTES)
    hash.update(await read(at, Math.min(size, at + DIGEST_BLOCK_BYTES)));
  return hash.digest('hex');
}

function isLargeFile(bytes: Uint8Array): boolean {
  return bytes.length > SMALL_JOB_BYTES || unpacksToMore(bytes, SMALL_JOB_BYTES);
}

/** An archive is unpacked a part at a time, so only its stored size counts. */
function isLargePack({ key, bytes, model }: Upload): boolean {
  if (!bytes || (model?.size ?? 0) > SMALL_JOB_BYTES) return true;
  if (!isTableKey(key)) return false;
  return /\.xlsx$/i.test(key) ? bytes.length > SMALL_WORKBOOK_BYTES : isLargeFile(bytes);
}

/** Returns `undefined` for an archive, and for a table whose model is missing. */
async function fetchModel(buckets: Buckets, { key, id, model }: Upload): Promise<TableModel | undefined> {
  if (!model) return undefined;
  if (model.size > LIMITS.storedBytes) {
    const { code, message } = oversizedFile(model.size);
    throw new InputError(code, `The model ${model.key} cannot be read. ${message}`);
  }
  if (model.isDeleted) {
    const bytes = await loadBeside(buckets.checkpoints, { key, input: { id } }, 'model');
    return bytes && { ...jobOfUpload(model), bytes };
  }
  const stored = await findUpload(buckets, model.key, LIMITS.storedBytes);
  if (!stored?.bytes || stored.id !== model.id) throw new ReplacedWhileRead(model.key);
  return { ...jobOfUpload(model), bytes: stored.bytes };
}

function checkSummarySize(rows: number, columns: number): void {
  if (rows * columns <= MOST_TABLE_CELLS) return;
  throw new InputError(
    'too-large',
    `The summary would have ${columns} numbers for each of ${rows} scenarios, and the limit is ${MOST_TABLE_CELLS} ` +
      'in all. Choose fewer columns with --values and --duals: the table of decisions has them all.',
  );
}

export function summaryOptions({ options = '' }: Upload): Pick<Contents, 'selection' | 'decisions'> {
  try {
    const { values, duals, decisions } = parseFlags(splitWords(options));
    return { selection: selectsAny({ values, duals }) ? { values, duals } : undefined, decisions };
  } catch (error) {
    // Each member's report says what is wrong with the options.
    if (error instanceof InputError) return {};
    throw error;
  }
}
