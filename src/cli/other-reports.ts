// A report folder may be shared by several commands. Their reports then lie side by side, where a script that reads the
// whole folder would take them all for this run's.
import { existsSync, opendirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { counted } from '../report/layout.js';

/** The folder may be as large as a home folder, so the search ends after this many entries that are not reports. */
const MOST_OTHER_ENTRIES = 200_000;

/** Returns a warning if `out` holds more reports than the `saved` that this run wrote. */
export function otherReportsNote(out: string, saved: number): string | undefined {
  let others = -saved;
  for (const _ of reportsBelow(out)) others++;
  if (others <= 0) return undefined;
  let oldest = { path: '', time: Infinity };
  for (const path of reportsBelow(out)) {
    const time = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (time < oldest.time) oldest = { path, time };
  }
  const which = others === 1 ? `is not of this run: ${oldest.path}` : `are not of this run, such as ${oldest.path}`;
  return `${out} also holds ${counted(others, 'report')} that ${which}. The summary has only this run's.`;
}

/** Yields the paths of the JSON reports. Links are not followed, and a folder that cannot be read is passed over. */
function* reportsBelow(top: string): Generator<string> {
  const folders = [top];
  let otherEntries = 0;
  for (const folder of folders) {
    try {
      const listing = opendirSync(folder);
      for (let entry = listing.readSync(); entry; entry = listing.readSync()) {
        const path = join(folder, entry.name);
        const stem = path.replace(/\.json$/, '');
        if (entry.isDirectory()) folders.push(path);
        if (entry.isFile() && stem !== path && existsSync(`${stem}.txt`)) yield path;
        else if (!path.endsWith('.txt')) otherEntries++;
      }
      listing.closeSync();
    } catch {}
    if (otherEntries > MOST_OTHER_ENTRIES) return;
  }
}
