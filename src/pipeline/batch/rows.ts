// Turns the pages of a batch into the rows of its summary. A pack's members take the place of its row.
import { pMapIterable } from 'p-map';
import type { ObjectStore } from '../../aws/object-store.js';
import { rowInSummary } from '../../pack/names.js';
import { sizeOfPlan } from '../../report/decisions/plan.js';
import type { Row, RowSource } from '../../report/summary/summary.js';
import { reportKeys } from '../../results/keys.js';
import { nameOfEntry } from '../../results/manifest-reader.js';
import { FULL_PAGE, loadPage, type Page, planOfRow, readMemberPage, withPlans } from './pages.js';
import type { Item, RowPlace, Work } from './state.js';

/** Consecutive rows, few enough to hold in memory with their plans. */
export interface Piece extends RowPlace {
  readonly rows: Row[];
  readonly planLines: number;
}

type ReadPiece = (needsPlans: boolean) => Promise<Row[]>;

export const FIRST_ROW: RowPlace = { page: 0, piece: 0, number: 1 };
/** Few, because what waits in memory is costly to collect. */
const READ_AHEAD = { concurrency: 3 };

/** `folder` is that of the summary. */
export function rowSource(store: ObjectStore, work: Work, folder: string): RowSource {
  return async function* (planLines = 0) {
    for await (const { rows } of readPieces(store, work, folder, FIRST_ROW, planLines)) yield rows;
  };
}

/** The rows come with their plans until about `mostPlanLines` values and duals have been read. */
export async function* readPieces(
  store: ObjectStore,
  work: Work,
  folder: string,
  from: RowPlace,
  mostPlanLines = Infinity,
): AsyncGenerator<Piece> {
  async function* readers(): AsyncGenerator<{ page: number; piece: number; read: ReadPiece }> {
    const numbers = Array.from({ length: work.pages - from.page }, (_, at) => from.page + at);
    const load = async (page: number) => ({ page, ...(await loadPage<Page>(store, work, page)) });
    for await (const { page, items } of pMapIterable(numbers, load, READ_AHEAD)) {
      for (const [piece, read] of piecesOf(store, work, folder, items).entries()) {
        if (page > from.page || piece >= from.piece) yield { page, piece, read };
      }
    }
  }
  let [number, linesRead] = [from.number, 0];
  const pieces = pMapIterable(
    readers(),
    async ({ read, ...place }) => ({ ...place, rows: await read(linesRead < mostPlanLines) }),
    READ_AHEAD,
  );
  for await (const piece of pieces) {
    const planLines = piece.rows.reduce((sum, row) => sum + sizeOfPlan(planOfRow(row)), 0);
    linesRead += planLines;
    yield { ...piece, number, planLines };
    number += piece.rows.length;
  }
}

/** A piece is a page of a pack's members, or a run of files. */
function piecesOf(store: ObjectStore, work: Work, folder: string, items: readonly Item[]): ReadPiece[] {
  const pieces: ReadPiece[] = [];
  let files: Item[] | undefined;
  let lines = 0;
  for (const item of items) {
    if (item.pack) {
      const name = nameOfEntry(item, folder);
      const inSummary = (row: Row): Row => rowInSummary(name, withPathFrom(folder, row));
      for (const page of item.pack.pages) {
        pieces.push(async (needsPlans) => (await readMemberPage(store, work, page, needsPlans)).map(inSummary));
      }
      files = undefined;
      continue;
    }
    if (!files || lines >= FULL_PAGE.planLines) {
      const run: Item[] = [];
      const rows = (): Row[] => run.map((file) => rowOfFile(file, folder));
      pieces.push((needsPlans) => withPlans(store, work, rows(), needsPlans ? run.map(({ plan }) => plan) : []));
      [files, lines] = [run, 0];
    }
    files.push(item);
    lines += item.plan?.[2] ?? 0;
  }
  return pieces;
}

function rowOfFile(item: Item, folder: string): Row {
  const { key, brief, decisions, missing = '' } = item;
  // A pack that `submit --pack` made has an empty name, which serves only for the rows of its members.
  const name = nameOfEntry({ key, name: item.name || undefined }, folder);
  if (!brief) return { name, missing };
  const reportPath = pathFrom(folder, reportKeys(key).json.slice(0, -'.json'.length));
  return { name, reportPath, brief, decisions };
}

function withPathFrom(folder: string, row: Row): Row {
  return 'brief' in row && row.reportFile ? { ...row, reportFile: pathFrom(folder, row.reportFile) } : row;
}

function pathFrom(folder: string, key: string): string {
  return key.startsWith(folder) ? key.slice(folder.length) : folder.replace(/[^/]*\//g, '../') + key;
}
