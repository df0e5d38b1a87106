// The seed fixes the files, the order of the events and the gaps between faults. Timing decides which call meets which
// fault, so the run goes on with further files until every kind of fault has struck.
import pMap from 'p-map';
import { expect, onTestFailed, onTestFinished } from 'vitest';
import { Dice } from '../../bench/random.js';
import { eventProblems, problemWith, reportReader, stepsBack } from './audit.js';
import { BATCHES_PREFIX, planBatches, problemWithBatch } from './batches.js';
import { watchHandlerProcesses } from './handler-processes.js';
import { createInjector, LONGEST_DELAY_SECONDS } from './injector.js';
import { PACKS_FOLDER, planPacks, problemWithPack, strayResults } from './packs.js';
import { startRig } from './rig.js';
import { planTables, problemWithTable } from './tables.js';
import { fileNumberIn, planWorkload } from './workload.js';

/** Uploads stay only this far ahead of the handlers, or every overwrite would come before the first reading. */
const BACKLOG = 40;
/** Only ends a run in which some fault can never strike: each needs a few calls that fit it, and a file makes one. */
const MOST_FURTHER_FILES = 50;

/** Returns how often each thing happened. */
export async function survivesFaults(size, signal) {
  const seed = Number(process.env.SIMPLEX_FAULT_SEED ?? 1);
  expect(Number.isInteger(seed), 'SIMPLEX_FAULT_SEED must be a whole number').toBe(true);
  onTestFailed(() => console.error(`Failed with SIMPLEX_FAULT_SEED=${seed}`));

  const dice = new Dice(seed);
  const { files, steps, addLargeFile, addLateUploads } = planWorkload(dice, size);
  const { packs, steps: packSteps } = await planPacks(dice, size.packs, size.files);
  const { tables, steps: tableSteps } = planTables(dice, size.tables, size.files);
  const { batches, steps: batchSteps } = planBatches(dice, size.batches, size.files);
  const allPacks = [...packs, ...tables];
  const processes = watchHandlerProcesses();
  onTestFinished(processes.stop);
  const injector = createInjector({ dice, files, processes });
  const rig = await startRig(injector, signal);

  const tidied = new Set();
  injector.onReport = async ({ verified, input }) => {
    const file = files[fileNumberIn(input.key)];
    if (!file.tidied || !verified || input.sha256 !== file.uploads.at(-1).sha256) return;
    await rig.delete(file);
    tidied.add(file);
  };

  const readReports = reportReader(rig.results);
  async function audit() {
    const reports = await readReports(files);
    const problems = files.flatMap((file, number) => {
      const problem = problemWith(file, reports[number], injector.deadLetters.has(number));
      return problem ? [`${file.key}: ${problem}`] : [];
    });
    expect([...problems, ...stepsBack(files, injector.written)]).toEqual([]);
    const events = (await rig.events()).map(({ event }) => event);
    const finalReports = reports.map(({ json }) => json);
    const ofFiles = events.filter(
      ({ input }) => input && ![PACKS_FOLDER, BATCHES_PREFIX].some((one) => input.key.startsWith(one)),
    );
    expect(eventProblems(finalReports, injector.written, ofFiles)).toEqual([]);
    const problemOf = (pack) => (pack.model ? problemWithTable : problemWithPack)(rig.results, pack, events);
    const ofPacks = await pMap(allPacks, problemOf, { concurrency: 2 });
    expect(
      ofPacks.flatMap((problem, at) => (!problem || problem === 'failed' ? [] : `${allPacks[at].key}: ${problem}`)),
    ).toEqual([]);
    expect(await strayResults(rig.results, allPacks), 'stray files').toEqual([]);
    const ofBatches = await pMap(batches, (batch) => problemWithBatch(rig, batch, events), { concurrency: 2 });
    expect(
      ofBatches.flatMap((problem, at) => (problem ? `${batches[at].name}, ${batches[at].story}: ${problem}` : [])),
    ).toEqual([]);
    return [
      ...files.filter((_, number) => reports[number].json.status === 'failed'),
      ...allPacks.filter((_, number) => ofPacks[number] === 'failed'),
    ];
  }

  async function play(someSteps) {
    for (const [index, { does, file, upload }] of someSteps.entries()) {
      if (index % 10 === 0) await rig.backlogBelow(BACKLOG);
      await rig[does](file, upload);
    }
    await rig.idle();
  }

  const reportsBy = (lane) => injector.written.filter(({ sender }) => sender.includes(lane));
  const isLarge = ({ report }) => report.verified && files[fileNumberIn(report.input.key)].heavy;
  const timedCounts = () => ({
    ...injector.counts,
    'large file solved by the heavy function': reportsBy('heavy').filter(isLarge).length,
  });

  await play([...steps, ...packSteps, ...tableSteps, ...batchSteps].sort((a, b) => a.at - b.at));
  for (let added = 0; added < MOST_FURTHER_FILES && Object.values(timedCounts()).includes(0); added++) {
    await play(addLargeFile());
  }
  // The latest that a write can land: when nothing is left in a queue to mend what it spoils.
  await rig.landWrites();
  // This comes before any `retry`, which would hide a lost job.
  await audit();
  const cancellations = (await rig.events()).filter(({ event }) => event.reason === 'cancelled').length;

  // These events are still delayed when their queue is purged, so only `retry` can find their jobs.
  const purged = addLateUploads();
  for (const { does, file, upload } of purged) await rig[does](file, upload, LONGEST_DELAY_SECONDS);
  await rig.purge();
  for (const batch of batches) await rig.revive(batch);
  await rig.retry();
  await rig.idle();
  await rig.landWrites();
  const failed = await audit();

  const counts = {
    ...countDisorder(steps),
    ...timedCounts(),
    // The plan makes sure of these: it has files that cannot be read, and one that is gone before its first event.
    'batch that ended as cancelled': cancellations,
    'deletion after the report': tidied.size,
    'purged event': purged.filter(({ does }) => does === 'event').length,
    'report by the dead-letter function': reportsBy('dead-letter').length,
    'failed as a dead letter': failed.filter((file) => file.unreachable).length,
    'failed as refused': failed.filter((file) => file.refused).length,
    'failed as deleted': failed.filter((file) => file.deleted).length,
  };

  injector.active = false;
  for (const file of failed.filter(({ deleted }) => deleted)) await rig.upload(file, file.uploads.at(-1));
  await rig.retry();
  await rig.idle();
  await rig.landWrites();
  expect(
    (await audit()).map(({ key }) => key),
    'failed after they were queued again',
  ).toEqual([]);

  expect(
    Object.keys(counts).filter((name) => counts[name] === 0),
    'never happened',
  ).toEqual([]);
  expect(rig.timeouts, 'a hang used up an invocation').toEqual([]);
  expect(rig.proxyErrors).toEqual([]);
  return counts;
}

function countDisorder(steps) {
  const counts = { overwrite: 0, deletion: 0, 'broken upload': 0, 'duplicated event': 0, 'reordered event': 0 };
  const announced = new Set();
  for (const { does, file, upload } of steps) {
    if (does === 'delete') counts.deletion++;
    if (does === 'upload' && upload !== file.uploads[0]) counts.overwrite++;
    if (does === 'upload' && upload.status === 'invalid-input') counts['broken upload']++;
    if (does !== 'event') continue;
    const newer = file.uploads.slice(file.uploads.indexOf(upload) + 1);
    if (newer.some((other) => announced.has(other))) counts['reordered event']++;
    if (announced.has(upload)) counts['duplicated event']++;
    announced.add(upload);
  }
  return counts;
}
