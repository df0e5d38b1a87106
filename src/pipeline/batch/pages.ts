// The pages of a batch: its inputs, the rows of its packs' members, and the plans. Plans can be a hundred times as large
// as their rows, and only the table of decisions needs them all, so all but small ones have pages of their own.
import { randomBytes } from 'node:crypto';
import pMap from 'p-map';
import type { ObjectStore } from '../../aws/object-store.js';
import { rowRestorer, rowShortener, type StoredRow } from '../../pack/stored-rows.js';
import { type Plan, sizeOfPlan } from '../../report/decisions/plan.js';
import { planRestorer, planShortener, type StoredPlan } from '../../report/decisions/stored-plan.js';
import type { Row } from '../../report/summary/summary.js';
import type { ManifestInput } from '../../results/manifest.js';
import { ensureStored, load, removeAll, save } from '../../results/stored-json.js';
import { type Item, type PlanPlace, pageKey, pagesFolder, type Work } from './state.js';

export interface Page {
  readonly items: Item[];
}

interface MemberPage {
  readonly rows: StoredRow<Row>[];
  /** For each row, unless the rows have their plans with them. */
  readonly plans?: (PlanPlace | null)[];
}

const PAGE_REQUESTS = { concurrency: 10 };
/** With `values` or `duals` an input may bring thousands of numbers. */
const INPUTS_A_PAGE = { plain: 1000, withColumns: 100 };
/** A page is stored once it has this many rows, cells of summary.csv, or values and duals of plans. */
export const FULL_PAGE = { rows: 1000, cells: 100_000, planLines: 500_000 };

/** Reading this many values and duals with each read of their rows costs less than a page of their own. */
const MOST_LINES_WITH_ROWS = 20_000;

/** Something that the batch stored is gone or damaged, so it must start again from its manifest. */
export class LostPage extends Error {}

export async function loadPage<Stored>(store: ObjectStore, work: Work, page: number | string): Promise<Stored> {
  const { value } = await load<Stored>(store, pageKey(work, page));
  if (!value) throw new LostPage(`${pageKey(work, page)} is lost`);
  return value;
}

function savePage(store: ObjectStore, work: Work, page: number | string, value: object): Promise<void> {
  return ensureStored(store, pageKey(work, page), save(store, pageKey(work, page), undefined, value));
}

export function removePages(store: ObjectStore, work: Work): Promise<void> {
  return removeAll(store, pagesFolder(work));
}

export async function writeInputPages(
  store: ObjectStore,
  work: Work,
  inputs: AsyncIterable<readonly ManifestInput[]> | Iterable<readonly ManifestInput[]>,
  skipped: readonly string[],
): Promise<Work> {
  const size = work.selection ? INPUTS_A_PAGE.withColumns : INPUTS_A_PAGE.plain;
  async function* pages(): AsyncGenerator<Page> {
    const items: Item[] = [];
    for await (const some of inputs) {
      for (const input of some) if (items.push(itemOf(input)) === size) yield { items: items.splice(0) };
    }
    if (items.length > 0) yield { items };
  }
  const written = await pMap(pages(), (page, at) => savePage(store, work, at, page), PAGE_REQUESTS);
  if (skipped.length > 0) await savePage(store, work, 'skipped', { skipped });
  return { ...work, pages: written.length, hasNoSkipped: skipped.length === 0 };
}

export async function readSkipped(store: ObjectStore, work: Work): Promise<string[]> {
  return work.hasNoSkipped ? [] : (await loadPage<{ skipped: string[] }>(store, work, 'skipped')).skipped;
}

/** Only the known fields are copied: a manifest may have others, whose names could clash with those of an `Item`. */
export function entryOf({ key, name, sha256, uploadId, without }: ManifestInput): ManifestInput {
  return { key, name, sha256, uploadId, without };
}

/** An input that the manifest declares missing will never arrive, so it counts as resolved in every pass. */
function itemOf(input: ManifestInput): Item {
  const { key, name, missing } = input;
  return missing === undefined ? entryOf(input) : { key, name, missing, pass: Number.MAX_SAFE_INTEGER };
}

/** It is random, because two invocations may find different rows for the same inputs. */
const newPageName = (): string => randomBytes(8).toString('hex');

/** Stores the plans that one step finds. No page may name their places before `finish` has returned. */
export class PlanWriter {
  private page = newPlanPage();

  constructor(
    private readonly store: ObjectStore,
    private readonly work: Work,
  ) {}

  async add(plan: Plan | undefined): Promise<PlanPlace | undefined> {
    if (!plan || !this.work.decisions) return undefined;
    const { page } = this;
    const lines = sizeOfPlan(plan);
    const index = page.plans.push(page.shortened(plan)) - 1;
    page.lines += lines;
    if (page.lines >= FULL_PAGE.planLines) await this.finish();
    return [page.name, index, lines];
  }

  async finish(): Promise<void> {
    const { name, plans } = this.page;
    if (plans.length === 0) return;
    this.page = newPlanPage();
    await savePage(this.store, this.work, name, { plans });
  }
}

function newPlanPage() {
  return { name: newPageName(), plans: [] as StoredPlan[], lines: 0, shortened: planShortener() };
}

/** Gives each of these rows the plan at its place, and returns them. */
export async function withPlans(
  store: ObjectStore,
  work: Work,
  rows: Row[],
  places: readonly (PlanPlace | null | undefined)[] = [],
): Promise<Row[]> {
  async function takeFrom(page: string): Promise<void> {
    const plans = (await loadPage<{ plans: StoredPlan[] }>(store, work, page)).plans.map(planRestorer());
    for (const [at, place] of places.entries()) {
      if (place?.[0] === page) Object.assign(rows[at], { plan: plans[place[1]] });
    }
  }
  await pMap(new Set(places.flatMap((place) => place?.[0] ?? [])), takeFrom, { concurrency: 2 });
  return rows;
}

/**
 * Stores the rows of a pack's members. Slow members have a file of reports each, and writing the summary reads every
 * page twice, so the rows of small files share a page.
 */
export class MemberWriter {
  private readonly names: string[] = [];
  private rows: Row[] = [];
  private cells = 0;
  private planLines = 0;

  constructor(
    private readonly store: ObjectStore,
    private readonly work: Work,
  ) {}

  /** Returns how many values and duals it keeps of the row's plan. */
  async add(row: Row): Promise<number> {
    const kept = this.work.decisions ? row : withoutPlan(row);
    const lines = sizeOfPlan(planOfRow(kept));
    this.rows.push(kept);
    this.cells += ('brief' in row && row.decisions?.numbers.length) || 0;
    this.planLines += lines;
    const { rows, cells, planLines } = FULL_PAGE;
    if (this.rows.length >= rows || this.cells >= cells || this.planLines >= planLines) await this.savePage();
    return lines;
  }

  /** Returns the names of the pages, in order. */
  async finish(): Promise<string[]> {
    if (this.rows.length > 0) await this.savePage();
    return this.names;
  }

  private async savePage(): Promise<void> {
    const { store, work } = this;
    let { rows } = this;
    const plans: (PlanPlace | null)[] = [];
    if (this.planLines > MOST_LINES_WITH_ROWS) {
      const writer = new PlanWriter(store, work);
      for (const row of rows) plans.push((await writer.add(planOfRow(row))) ?? null);
      await writer.finish();
      rows = rows.map(withoutPlan);
    }
    const name = newPageName();
    await savePage(store, work, name, { rows: rows.map(rowShortener()), plans } satisfies MemberPage);
    this.names.push(name);
    [this.rows, this.cells, this.planLines] = [[], 0, 0];
  }
}

export const planOfRow = (row: Row): Plan | undefined => ('brief' in row ? row.plan : undefined);

const withoutPlan = (row: Row): Row => ('brief' in row ? { ...row, plan: undefined } : row);

/** The rows have the names that they have within their pack. */
export async function readMemberPage(
  store: ObjectStore,
  work: Work,
  page: string,
  needsPlans: boolean,
): Promise<Row[]> {
  const { rows, plans } = await loadPage<MemberPage>(store, work, page);
  return withPlans(store, work, rows.map(rowRestorer()), needsPlans ? plans : []);
}
