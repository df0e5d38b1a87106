// Remembers which file each report in the folder came from, so that a later run can remove the reports that it outdates.
// Those of other files stay, since several commands may share a folder.
import { appendFileSync, createReadStream, existsSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join, posix, relative, resolve, sep } from 'node:path';
import { createInterface } from 'node:readline';
import type { Input } from '../../files/inputs.js';
import { isStrangers, STATE_FILES } from '../../files/own-files.js';
import { isUsable } from '../../files/report-paths.js';
import { parseJson } from '../../results/json.js';
import { findLinkedFolder, replaceFile } from '../report-files.js';

const isUrl = (source: string): boolean => source.startsWith('s3://');

export class ReportSources {
  private readonly path: string;

  constructor(private readonly out: string) {
    this.path = join(out, STATE_FILES.sources);
  }

  /**
   * A source is a model's file or a pack. It is kept as a path from the report folder, so both can move together. For
   * reports that were fetched, it is an s3:// URL.
   */
  add(source: string, reportPaths: readonly string[]): void {
    if (reportPaths.length === 0) return;
    const from = isUrl(source) ? source : relative(this.out, source);
    try {
      appendFileSync(this.path, `${JSON.stringify([from, ...reportPaths])}\n`);
    } catch {
      // These reports are then never removed, and a later run warns of them instead.
    }
  }

  /**
   * Removes the reports of the files that are about to be solved again, and of those that are gone from the folders that
   * `paths` name or lie in.
   */
  async removeOutdated(paths: readonly string[], inputs: readonly Input[]): Promise<void> {
    if (!existsSync(this.path)) return;
    const solved = new Set(inputs.map(({ path }) => resolve(path)));
    const [folders, beside] = [[] as string[], new Set<string>()];
    for (const path of paths.map((one) => resolve(one))) {
      if (statSync(path).isDirectory()) folders.push(join(path, sep));
      else beside.add(dirname(path));
    }
    const isGone = (source: string): boolean =>
      (beside.has(dirname(source)) || folders.some((folder) => source.startsWith(folder))) && !existsSync(source);
    await this.removeFrom((source) => solved.has(source) || isGone(source));
  }

  /** Removes the reports of the sources that `picks` takes. It is given absolute paths, and URLs. */
  async removeFrom(picks: (source: string) => boolean): Promise<void> {
    if (!existsSync(this.path)) return;
    const [kept, others] = [new Set<string>(), new Set<string>()];
    const outdated: string[] = [];
    for await (const line of createInterface({ input: createReadStream(this.path) })) {
      const entry = parseJson(line);
      if (!Array.isArray(entry) || !entry.every((path) => typeof path === 'string')) continue;
      const [from, ...reportPaths] = entry;
      const isOutdated = picks(isUrl(from) ? from : resolve(this.out, from));
      if (!isOutdated) kept.add(line);
      // Two files of one name may have written the same report in turn. It belongs to the later.
      for (const reportPath of reportPaths) isOutdated ? others.delete(reportPath) : others.add(reportPath);
      if (isOutdated) outdated.push(...reportPaths);
    }
    for (const reportPath of outdated) if (!others.has(reportPath)) this.removeReports(reportPath);
    if (kept.size > 0) replaceFile(this.path, `${[...kept].join('\n')}\n`);
    else rmSync(this.path, { force: true });
  }

  private removeReports(reportPath: string): void {
    if (!isUsable(reportPath) || findLinkedFolder(this.out, reportPath)) return;
    try {
      for (const path of ['.json', '.txt'].map((suffix) => join(this.out, reportPath + suffix))) {
        if (!isStrangers(path)) rmSync(path, { force: true });
      }
      for (let folder = posix.dirname(reportPath); folder !== '.'; folder = posix.dirname(folder)) {
        rmdirSync(join(this.out, folder));
      }
    } catch {
      // The folder is not empty yet. A report that cannot be removed is warned of at the end.
    }
  }
}
