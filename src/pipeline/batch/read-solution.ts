// Reads the values and duals of a model's JSON report. That of a large model may be hundreds of megabytes, and the batch
// function may have only 512, so it is parsed as a stream.
import type { ObjectStore } from '../../aws/object-store.js';
import type { Report } from '../../report/schema.js';
import { streamJson } from '../../results/json-stream.js';
import type { Reported } from '../../results/look-up.js';
import { ReplacedWhileRead } from '../../results/object-bytes.js';
import { readReport, reportSource } from '../../results/read-reports.js';

type Solution = Pick<Report, 'variables' | 'constraints'>;

/** Up to this size a report is downloaded whole, by as many requests at once as the SDK has sockets. */
export const SMALL_REPORT_BYTES = 2 * 2 ** 20;

/** The large reports of all batches wait their turn behind this. */
let largeReads: Promise<unknown> = Promise.resolve();

/** Returns `undefined` if the report has been replaced, or is large and no longer wanted when its turn comes. */
export async function readSolution(
  results: ObjectStore,
  found: Reported,
  isWanted: () => boolean,
): Promise<Solution | undefined> {
  const source = reportSource(results, found);
  if (!source || source.size <= SMALL_REPORT_BYTES) return (await readReport(results, found))?.report;

  const reading = largeReads.then(async () => {
    if (!isWanted()) return undefined;
    const lists: Record<keyof Solution, unknown[]> = { variables: [], constraints: [] };
    const options = { paths: Object.keys(lists).map((name) => `$.${name}.*`), keepStack: false };
    for await (const some of streamJson(source, options, ({ value, stack }) => ({ value, list: stack[1].key }))) {
      for (const { value, list } of some) lists[list as keyof Solution].push(value);
    }
    return lists as Solution;
  });
  // The next read also waits until this one's caller has counted it against its step.
  largeReads = reading.then(nextTurn, nextTurn);
  return reading.catch((error: unknown) => (error instanceof ReplacedWhileRead ? undefined : Promise.reject(error)));
}

const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
