/** Reads a pack, and cuts it into parts. The cuts depend on counts and sizes alone, so they are the same on every route. */
import type { ByteSource } from '../formats/byte-source.js';
import { unpacksToMore } from '../formats/compression/unpack.js';
import { flagOptions } from '../job/job.js';
import { PART_LIMITS } from './limits.js';
import { isTableKey } from './names.js';
import type { Member, Pack, PackJob, Part, TableModel } from './pack.js';
import { missingModel, preparedTable } from './prepared-table.js';

export interface OpenOptions {
  /** A table needs it. */
  readonly model?: TableModel;
  /** Called for each file of an archive that is no model. */
  readonly onSkipped?: (name: string) => void;
  /** The most members in a part, unless they are chained. It changes no result. */
  readonly partMembers?: number;
  /** Calls `tableTraits` in the thread that will solve the table, which then need not read its model again. */
  readonly traitsOf?: (pack: Required<Pack>) => TableTraits | Promise<TableTraits>;
}

export interface OpenedPack extends Traits {
  readonly pack: Pack;
  /** In order. They can be gone through once. */
  readonly parts: AsyncIterable<Part>;
}

interface Traits {
  /** The members get rows in the summary, but no reports. */
  readonly isRowsOnly: boolean;
  /** Each member of a part starts from where the last one ended, so a part must not be split: see `Solved.replay`. */
  readonly isChained: boolean;
  /** For a table: how many cells each row has in the further columns of summary.csv. */
  readonly columns: number;
}

export interface TableTraits extends Traits {
  readonly partRows: number;
}

/**
 * A table is read whole at once, and an archive as its parts are asked for.
 *
 * @throws InputError, here or from `parts`, if the pack cannot be read. An archive's may come after its last part.
 */
export async function openPack(
  job: PackJob,
  bytes: ByteSource,
  { model, onSkipped, partMembers = PART_LIMITS.members, traitsOf = tableTraits }: OpenOptions = {},
): Promise<OpenedPack> {
  if (!isTableKey(job.key)) {
    // The libraries for zip and tar are loaded only for a run that needs them.
    const { readArchive } = await import('./archive.js');
    const parts = partsOf(readArchive(bytes, onSkipped), partMembers);
    return { pack: { job }, parts, isRowsOnly: false, isChained: false, columns: 0 };
  }
  if (!model) throw missingModel(job.key);
  const { readTable } = await import('../formats/scenarios/table.js');
  const rows = await readTable(bytes, job.flags && flagOptions(job.flags).options);
  const { layout, total } = rows;
  const pack = { job, table: { layout, model, total } };
  const { partRows, ...traits } = await traitsOf(pack);
  function* scenarios(): Generator<Member> {
    for (let index = 0; index < total; index++) {
      const scenario = rows.row(index);
      yield { name: scenario.name, scenario };
    }
  }
  const parts = partsOf(scenarios(), traits.isChained ? partRows : Math.min(partRows, partMembers));
  return { pack, parts, ...traits };
}

/** @throws InputError if the table's model cannot be read, or does not suit the table. */
export function tableTraits({ job, table }: Required<Pack>): TableTraits {
  const { hasReports, isChained, columns, partRows } = preparedTable(job, table);
  return { isRowsOnly: !hasReports, isChained, columns: columns.headings.length, partRows };
}

async function* partsOf(all: AsyncIterable<Member> | Iterable<Member>, mostMembers: number): AsyncGenerator<Part> {
  let part = { first: 1, members: [] as Member[], isLarge: false };
  let bytes = 0;
  for await (const member of all) {
    const size = sizeOf(member);
    const isLarge =
      'bytes' in member && (member.bytes.length > PART_LIMITS.bytes || unpacksToMore(member.bytes, PART_LIMITS.bytes));
    const { length } = part.members;
    if (length > 0 && (isLarge || part.isLarge || length === mostMembers || bytes + size > PART_LIMITS.bytes)) {
      yield part;
      [part, bytes] = [{ first: part.first + length, members: [], isLarge: false }, 0];
    }
    part.members.push(member);
    part.isLarge = isLarge;
    bytes += size;
  }
  if (part.members.length > 0) yield part;
}

/** A scenario counts by its cells, and not by how they are spelled, so that each shape of a table is cut alike. */
function sizeOf(member: Member): number {
  if ('scenario' in member) return member.scenario.cells.length * PART_LIMITS.bytesOfCell;
  return member.name.length + ('bytes' in member ? member.bytes.length : 0);
}
