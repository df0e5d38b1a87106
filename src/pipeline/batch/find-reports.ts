// Finds the current results of one page's inputs. An input is resolved once it has its result or is known to be missing.
//
// A model with an upload id costs one request, which brings its report and so its plan. Any other costs two, for the
// report and the input, and two more in the second pass.
import pMap from 'p-map';
import { folderOfBatch } from '../../contract/batch-layout.js';
import { isInputKey } from '../../pack/names.js';
import { planOfReport } from '../../report/decisions/plan.js';
import { decisionsOf } from '../../report/summary/decisions.js';
import { type Found, lookUp, type PendingReason, type Reported } from '../../results/look-up.js';
import { MISSING, relativeKeyFault, WHY_MISSING } from '../../results/manifest-missing.js';
import { briefForRow } from '../../results/stored-brief.js';
import { findUploadUnlessRefused } from '../../results/upload.js';
import type { BatchDependencies } from './dependencies.js';
import { followPack } from './follow-pack.js';
import { entryOf, PlanWriter } from './pages.js';
import { isResolved } from './passes.js';
import { readSolution, SMALL_REPORT_BYTES } from './read-solution.js';
import { isUnnamed } from './reused-keys.js';
import { PLAN_LINES_A_ROW, type Search } from './search.js';
import type { Item, Work } from './state.js';

const REQUESTS_AT_ONCE = 40;

/**
 * Updates items in place, and returns whether it changed any. It checks groups of 1, 2, 4 and so on, and stops after the
 * first group with an input that is still awaited. So the checks that find nothing outnumber the successful ones by at
 * most one.
 */
export async function resolveItems(stores: BatchDependencies, items: Item[], search: Search): Promise<boolean> {
  const { pass } = search.work;
  const open = [...items.entries()].filter(([, item]) => !isResolved(item, pass));
  const plans = new PlanWriter(stores.checkpoints, search.work);
  let [resolved, isChanged] = [0, false];
  const resolve = async ([index, item]: [number, Item]): Promise<void> => {
    const found = search.rowsLeft > 0 ? await lookAt(stores, item, search, plans) : undefined;
    if (!found) return;
    items[index] = Object.assign(entryOf(item), found);
    isChanged = true;
    if (found.pass === pass) resolved++;
  };
  for (let start = 0; start < open.length && resolved === start; start = 2 * start + 1) {
    await pMap(open.slice(start, 2 * start + 1), resolve, { concurrency: REQUESTS_AT_ONCE });
  }
  await plans.finish();
  return isChanged;
}

/** Returns what is now known of the input, or `undefined` if that is nothing new. */
async function lookAt(
  stores: BatchDependencies,
  item: Item,
  search: Search,
  plans: PlanWriter,
): Promise<Partial<Item> | undefined> {
  const { subject, work, isOverdue } = search;
  const { key } = item;
  if (!key.startsWith(stores.inputPrefix ?? '')) return asMissing(work, MISSING.outside);
  if (!isInputKey(key)) return asMissing(work, MISSING.notModel);

  const needsSolution = Boolean(work.decisions || work.selection);
  // An input that has been counted may be deleted, and its result still counts.
  const isCounted = Boolean(item.brief || item.pack);
  const found: Found =
    subject.found ??
    (await lookUp(stores, item, {
      since: isCounted ? undefined : subject.upload.storedAt,
      explain: isOverdue,
      maxBytes: needsSolution && !isCounted ? SMALL_REPORT_BYTES : 0,
    }));
  if (found.state === 'pending') return asMissing(work, await whyMissing(stores, item, found.why, search));

  const input = found.input ?? (work.lastSummary && (await findUploadUnlessRefused(stores, key)));
  const storedAt = input?.storedAt ?? item.storedAt;
  if ((storedAt ?? Infinity) < (work.staleBefore ?? 0) && isUnnamed(entryOf(item))) {
    return asMissing(work, work.cancelled ? MISSING.cancelled : isOverdue ? MISSING.stale : undefined);
  }
  const result =
    found.state === 'reported'
      ? await takeReport(stores, item, found, search, needsSolution && plans)
      : found.pack && (await followPack(stores, item, { ...found, pack: found.pack }, search));
  return result && Object.assign(result, { storedAt });
}

function asMissing({ pass }: Work, missing: string | undefined): Partial<Item> | undefined {
  return missing === undefined ? undefined : { missing, pass };
}

/** Returns `undefined` if the report was replaced while it was read. */
async function takeReport(
  { results }: BatchDependencies,
  item: Item,
  found: Reported,
  search: Search,
  plans: PlanWriter | false,
): Promise<Partial<Item> | undefined> {
  const { pass, selection } = search.work;
  const { label, writtenAt: reportedAt } = found;
  const brief = briefForRow(found.brief);
  const upload = item.uploadId === undefined ? label.upload : undefined;
  // It is extended in place, because V8 is slow at a spread that adds fields.
  const taken = { brief, upload, reportedAt, pass };
  if (item.upload === label.upload && item.brief?.status === brief.status) {
    return Object.assign(taken, { plan: item.plan, decisions: item.decisions });
  }
  // A search for whole numbers may have a plan when it reaches its limit.
  if (!plans || (brief.status !== 'optimal' && brief.status !== 'limit-reached')) return taken;
  const solution = await readSolution(results, found, () => search.rowsLeft > 0);
  if (!solution) return undefined;
  const plan = planOfReport(solution);
  search.rowsLeft -= (solution.variables.length + solution.constraints.length) / PLAN_LINES_A_ROW;
  return Object.assign(taken, { plan: await plans.add(plan), decisions: plan && decisionsOf(solution, selection) });
}

/** Returns `undefined` if the batch must go on waiting for this input. */
async function whyMissing(
  stores: BatchDependencies,
  { key, uploadId }: Item,
  why: PendingReason,
  { subject, work, isOverdue }: Search,
): Promise<string | undefined> {
  // S3's events carry no metadata, so without an upload id the deleted upload may be another than the entry's.
  if (why === 'deleted-unread' && uploadId !== undefined) return MISSING.deletedUnread;
  if (work.cancelled || why === 'cancelled') return MISSING.cancelled;
  // The upload that is still to come was cancelled with its folder, if the manifest had named it by then.
  if (why === 'other-upload' && (await stores.isCancelled(key, subject.upload))) return MISSING.cancelled;

  const folder = folderOfBatch(subject.key);
  const isSuspect = isOverdue ? why === 'absent' : uploadId !== undefined && !key.startsWith(folder);
  async function isMeant(whole: string): Promise<boolean | undefined> {
    const inFolder = await findUploadUnlessRefused(stores, whole);
    return inFolder && (isOverdue || (inFolder.uploadId === uploadId && !(await findUploadUnlessRefused(stores, key))));
  }
  const fault = isSuspect ? await relativeKeyFault(key, folder, isMeant) : undefined;
  return fault ?? (isOverdue ? WHY_MISSING[why] : undefined);
}
