// Adds what became of each upload of `submit` to the tally.
import { countRows, memberNoun } from '../cli/census.js';
import { type FileOutcome, outcomeOf } from '../cli/outcomes.js';
import { type Tick, withProgress } from '../cli/progress.js';
import { type Reports, saveReports } from '../cli/report-files.js';
import type { Tally } from '../cli/tally.js';
import { awaitReports, type WaitOptions } from './await-reports.js';
import type { KeyedInput } from './batch-keys.js';
import type { Deployment } from './deployment.js';
import { asRow, type Destination, PackDownload } from './pack-members.js';
import type { Upload } from './upload.js';

export function collectAll(
  deployment: Deployment,
  uploads: readonly Upload[],
  waiting: Pick<WaitOptions, 'prefix' | 'earlier' | 'timeoutMs'>,
  to: Destination,
): Promise<void> {
  const downloads = new Map<Upload, PackDownload>();

  function downloadOf(pack: Upload, tick: Tick): PackDownload {
    const download = downloads.get(pack) ?? new PackDownload(pack, to, tick);
    downloads.set(pack, download);
    return download;
  }

  /** Gives a row to each model of the upload that has none yet or, if their names are not known, one row to all. */
  function addMissing(upload: Upload, detail: string): void {
    const { packed } = upload;
    const outcome = { status: 'no-report', detail } as const;
    const download = downloads.get(upload);
    if (download?.total === undefined) {
      addForEachFile(to.tally, upload, outcome);
      return;
    }
    const numbers = download.unreported(download.total);
    if (packed) for (const number of numbers) to.tally.add(packed.files[number - 1], outcome);
    else if (numbers.length > 0) {
      to.tally.add(asRow(upload), {
        ...outcome,
        detail: `${numbers.length} of its ${download.total} ${memberNoun(upload.key)}s have no report: ${detail}`,
      });
    }
  }

  return withProgress('Solving', countRows(uploads), (tick) =>
    awaitReports(deployment, uploads, {
      ...waiting,
      onReports(upload, reports) {
        deliver(upload, reports, to);
        tick(filesOf(upload).length);
      },
      onMembersSolved: (upload, count) => downloadOf(upload, tick).noteSolved(count),
      async onPack(upload, identity, reason) {
        await downloadOf(upload, tick).run(deployment, identity);
        addMissing(upload, reason);
      },
      onMissing(upload, detail) {
        addMissing(upload, detail);
        tick(filesOf(upload).length);
      },
    }),
  );
}

/** Those that the upload stands for: itself, or the files in it if `submit --pack` made it. */
function filesOf(upload: Upload): readonly KeyedInput[] {
  return upload.packed?.files ?? [upload];
}

export function addForEachFile(tally: Tally, upload: Upload, outcome: FileOutcome): void {
  for (const file of filesOf(upload)) tally.add(asRow(file), outcome);
}

/** Each packed file gets its pack's report, which also replaces any that an earlier run left in the folder. */
export function deliver(upload: Upload, reports: Reports, { out, tally }: Destination): void {
  for (const file of filesOf(upload)) {
    const row = asRow(file);
    const path = file.reportPath || row.name;
    tally.add(row, out === undefined ? outcomeOf(reports.report) : saveReports(out, path, reports, tally.selection));
  }
}
