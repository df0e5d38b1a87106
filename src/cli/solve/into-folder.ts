// `solve --out`: it clears what the run outdates, saves as it goes, and goes on from an interrupted run.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { countText } from '../../report/summary/display.js';
import { countRows } from '../census.js';
import type { NamedOutcome } from '../outcomes.js';
import { outputWritten, printNote } from '../output.js';
import { type Tick, withProgress } from '../progress.js';
import { restoreOutcomes, withLine } from '../stored-outcomes.js';
import { finishInFolder, removeSummary } from '../summary-files.js';
import type { Tally } from '../tally.js';
import { type Entry, identifyRun, Journal } from './journal.js';
import { ReportSources } from './report-sources.js';
import { entryKey, type Run, solveInputs } from './run.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const GO_ON = 'Run the same command again to go on from here.';

interface Folder {
  readonly out: string;
  /** As typed. */
  readonly paths: readonly string[];
  readonly title: string;
}

/** Returns the exit code. A run that a signal interrupts writes a summary of what it has, and then ends by that signal. */
export async function solveIntoFolder(run: Run, tally: Tally, { out, paths, title }: Folder): Promise<number> {
  const { inputs, flagWords, settings, workers } = run;
  const total = countRows(inputs);
  const journal = new Journal(out, identifyRun(inputs, [flagWords, settings.selection]));
  const sources = new ReportSources(out);
  const add = (entry: Entry, isPrinted = true) => tally.addStored(inputs[entry.input], entry, entry.first, isPrinted);
  const isSaved = ({ status, reportPath }: NamedOutcome): boolean =>
    status !== 'no-report' && (reportPath === undefined || existsSync(join(out, `${reportPath}.json`)));

  let signal: NodeJS.Signals | undefined;
  function interrupt(received: NodeJS.Signals): void {
    signal = received;
    // A second signal ends the process at once. The journal then still has every outcome.
    for (const name of SIGNALS) process.off(name, interrupt);
    printNote('Interrupted. Saving what is solved.');
    void workers.close();
  }

  async function solveAll(tick: Tick): Promise<void> {
    const earlier = new Map<string, Pick<Entry, 'count' | 'replay'>>();
    let done = 0;
    const isResumed = await journal.resume(async (entry) => {
      if (!restoreOutcomes(entry.rows).map(withLine).every(isSaved)) return false;
      earlier.set(entryKey(entry), { count: entry.count, replay: entry.replay });
      done += add(entry).length;
      await outputWritten();
      return true;
    });
    tick(done);
    if (done > 0)
      printNote(`Going on from an interrupted run, which solved ${countText(done)} of ${countText(total)}.`);
    if (!isResumed) {
      if (journal.exists) printNote('An interrupted run had other files or options, so this one starts afresh.');
      await sources.removeOutdated(paths, inputs);
      journal.begin();
    }
    for (const name of SIGNALS) process.on(name, interrupt);
    await solveInputs(run, {
      earlier,
      onSolved(entry) {
        journal.add(entry);
        const reportPaths = add(entry).flatMap(({ reportPath }) => reportPath ?? []);
        sources.add(inputs[entry.input].path, reportPaths);
        tick(entry.count);
      },
      onPending: (entry) => add(entry, false),
    });
  }

  removeSummary(out);
  await withProgress('Solving', total, solveAll);
  void workers.close();
  const isWhole = tally.count('pending') === 0;
  const ending = isWhole ? { onSaved: () => journal.remove() } : { notice: `This run was interrupted. ${GO_ON}` };
  const code = await finishInFolder(out, title, tally, {}, ending);
  if (!isWhole) printNote(GO_ON);
  for (const name of SIGNALS) process.off(name, interrupt);
  if (signal) {
    await outputWritten();
    process.kill(process.pid, signal);
  }
  return code;
}
