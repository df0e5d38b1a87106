// A scenario table as a pack. A member's bytes are its row, in JSON.
//
// The model is copied beside the parts when the table is opened. Every row is then solved against that very upload,
// whatever happens to the model's key meanwhile.

import { isRead, type ObjectHead, type ObjectStore } from '../../../aws/object-store.js';
import { MOST_TABLE_CELLS } from '../../../contract/batch-limits.js';
import { SMALL_JOB_BYTES } from '../../../contract/settings.js';
import type { ByteSource } from '../../../formats/byte-source.js';
import { unpacksToMore } from '../../../formats/compression/unpack.js';
import { LIMITS, oversizedFile } from '../../../formats/limits.js';
import { indexTable, readRun, type TableIndex, type TableLayout } from '../../../formats/scenarios/table.js';
import { InputError } from '../../../model/input-error.js';
import type { Member } from '../../../pack/member.js';
import { modelKeyOfTable } from '../../../pack/names.js';
import { missingModel, ScenarioRunner, UNCHANGED } from '../../../pack/scenarios.js';
import type { Buckets } from '../../../results/buckets.js';
import { ReplacedWhileRead } from '../../../results/object-bytes.js';
import { identify } from '../../../results/upload-identity.js';
import { loadBeside, saveBeside } from '../../batch/parts.js';
import { jobOfUpload } from '../job-reports.js';
import type { OpenedPack, PackToOpen, SolveMember } from './member-source.js';

/**
 * Each job solves its first row from nothing, and the others from there. If the model needs longer than this, the solver
 * function would give up on row after row, so whole parts go to the heavy lane.
 */
const QUICK_MODEL_SECONDS = 2;
/** The table is read in runs of this many rows. They need not be the parts. */
const RUN_ROWS = 5000;

const decoder = new TextDecoder();

export async function openTable(buckets: Buckets, table: PackToOpen): Promise<OpenedPack | undefined> {
  const { key, input, bytes, takeTurn } = table;
  const model = modelOf(key, input);
  if (model.head.size > LIMITS.storedBytes) {
    const { code, message } = oversizedFile(model.head.size);
    throw new InputError(code, `The model ${model.key} cannot be read. ${message}`);
  }
  if (takeTurn && model.head.size > SMALL_JOB_BYTES) return undefined;
  const modelBytes = await fetchModel(buckets, key, input);
  const isLarge = modelBytes.length > SMALL_JOB_BYTES || unpacksToMore(modelBytes, SMALL_JOB_BYTES);
  if (takeTurn && isLarge) return undefined;

  const index = await indexTable(bytes, RUN_ROWS);
  function tryModel(): Omit<OpenedPack, 'members'> {
    const runner = runnerOf(key, input, index.layout, modelBytes);
    const { row, interruptedAt } = runner.run(UNCHANGED, { solveOptions: { timeLimit: QUICK_MODEL_SECONDS } });
    checkSummarySize(index.total, row.decisions?.headings.length ?? 0);
    const reason = isLarge ? 'large' : interruptedAt && 'slow';
    return { partMembers: runner.runRows, isRowsOnly: !runner.hasReports, reason };
  }
  const found = await (takeTurn ? takeTurn(tryModel) : tryModel());
  const pack = { key, upload: identify(input) };
  await saveBeside(buckets.checkpoints, pack, 'model', modelBytes);
  await saveBeside(buckets.checkpoints, pack, 'layout', JSON.stringify(index.layout));
  return { ...found, members: rowsOf(bytes, index) };
}

export async function tableSolver(checkpoints: ObjectStore, key: string, input: ObjectHead): Promise<SolveMember> {
  const pack = { key, upload: identify(input) };
  const [model, layout] = await Promise.all(['model', 'layout'].map((name) => loadBeside(checkpoints, pack, name)));
  if (!model || !layout) throw new Error(`The checkpoint bucket has lost the model of ${key}`);
  let runner: ScenarioRunner | undefined;
  return (attempt, member) => {
    if ('error' in member) throw new Error('A row was stored without its cells');
    // Reading the model blocks the thread, so it waits for the job's turn.
    runner ??= runnerOf(key, input, JSON.parse(decoder.decode(layout)), model);
    return runner.run(JSON.parse(decoder.decode(member.bytes)), attempt);
  };
}

function checkSummarySize(rows: number, columns: number): void {
  if (rows * columns <= MOST_TABLE_CELLS) return;
  throw new InputError(
    'too-large',
    `The summary would have ${columns} numbers for each of ${rows} scenarios, and the limit is ${MOST_TABLE_CELLS} ` +
      'in all. Choose fewer columns with --values, or split the table.',
  );
}

function modelOf(table: string, { model: head }: ObjectHead) {
  const key = modelKeyOfTable(table);
  if (!head || key === undefined) throw missingModel(table);
  return { key, head };
}

async function fetchModel({ inputs, checkpoints }: Buckets, key: string, input: ObjectHead): Promise<Uint8Array> {
  const model = modelOf(key, input);
  if (model.head.isDeleted) {
    const copy = await loadBeside(checkpoints, { key, upload: identify(input) }, 'model');
    if (!copy) throw missingModel(key);
    return copy;
  }
  const stored = await inputs.getUpTo(model.key, model.head.size);
  if (stored && isRead(stored) && identify(stored) === identify(model.head)) return stored.bytes;
  throw new ReplacedWhileRead(model.key);
}

function runnerOf(key: string, input: ObjectHead, layout: TableLayout, bytes: Uint8Array): ScenarioRunner {
  const model = modelOf(key, input);
  return new ScenarioRunner(jobOfUpload(key, input), layout, { ...jobOfUpload(model.key, model.head), bytes });
}

async function* rowsOf(table: ByteSource, { layout, runs }: TableIndex): AsyncGenerator<Member> {
  for (const run of runs) {
    for (const row of readRun(layout, run, await table.read(run.start, run.end))) {
      yield { name: row.name, bytes: Buffer.from(JSON.stringify(row)) };
    }
  }
}
