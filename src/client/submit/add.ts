// `submit --add`: a file corrects the one with its name, and the batch keeps its other files and its settings.
import pMap from 'p-map';
import { parseFlags, splitWords } from '../../formats/flags.js';
import { isSubmittedPack, modelKeyOfTable } from '../../pack/names.js';
import { inNaturalOrder } from '../../report/summary/natural-order.js';
import type { ManifestInput, ManifestSettings } from '../../results/manifest.js';
import { findUpload, type Upload as StoredUpload } from '../../results/upload.js';
import type { Deployment } from '../deployment.js';
import { saysInequalities } from '../names.js';
import { PARALLEL_PACKS, PARALLEL_REQUESTS } from '../parallel.js';
import { finderOf, type Held } from './held.js';
import { filesOf, INEQUALITIES, type KeyedInput } from './keys.js';
import { entryOf, type Upload } from './upload.js';

export function mergedSettings(earlier: ManifestSettings, own: ManifestSettings): ManifestSettings {
  const isStillAhead = earlier.deadline !== undefined && Date.parse(earlier.deadline) > Date.now();
  return {
    ...own,
    deadline: own.deadline ?? (isStillAhead ? earlier.deadline : undefined),
    skipped: [...new Set([...(earlier.skipped ?? []), ...(own.skipped ?? [])])],
    values: own.values ?? earlier.values,
    duals: own.duals ?? earlier.duals,
    decisions: own.decisions ?? earlier.decisions,
  };
}

/**
 * Gives each input that corrects a file the place of that file, so that it is read in the same way, and has a row if
 * that had one. The tables of a corrected model follow, as inputs too, since they must run again.
 */
export async function asCorrections(
  deployment: Deployment,
  folder: string,
  inputs: readonly KeyedInput[],
  held: readonly Held[],
): Promise<KeyedInput[]> {
  const files = held.flatMap(({ entry, files }) =>
    files.map(({ name, key }) => ({ name, key, storedIn: entry.key, isUnlisted: false })),
  );
  const models = files.flatMap((table) => {
    const [name, key] = [modelKeyOfTable(table.name), modelKeyOfTable(table.key)];
    return name && key ? [{ name, key, storedIn: key, isUnlisted: true }] : [];
  });
  // A model that has a row comes later, and so is the one that is found.
  const find = finderOf([...models, ...files]);
  const uploads = new Map<string, Promise<StoredUpload | undefined>>();

  async function corrected(input: KeyedInput): Promise<KeyedInput> {
    const model = { name: modelKeyOfTable(input.name) ?? '', key: modelKeyOfTable(input.key) ?? '' };
    const own = find(input);
    const earlier = own ?? find(model);
    if (!earlier) return input;
    if (!uploads.has(earlier.storedIn)) uploads.set(earlier.storedIn, findUpload(deployment, earlier.storedIn));
    const name = own?.key === input.key && own.name !== '' ? own.name : input.name;
    const isMoved = earlier.key === folder + INEQUALITIES + earlier.name && !saysInequalities(input.key);
    return {
      ...input,
      name,
      reportPath: name === input.name ? input.reportPath : name,
      key: isMoved ? folder + INEQUALITIES + input.name : input.key,
      flags: withMeaningOf((await uploads.get(earlier.storedIn))?.options, input.flags),
      isUnlisted: input.isUnlisted && (own?.isUnlisted ?? true),
    };
  }

  const all = await pMap(inputs, corrected, PARALLEL_REQUESTS);
  const isGiven = finderOf(all);
  const keys = new Set(all.map(({ key }) => key));
  const tables = held.filter(({ entry }) => keys.has(modelKeyOfTable(entry.key) ?? '') && !isGiven(entry));
  return all.concat(await pMap(tables, (table) => storedTable(deployment, table), PARALLEL_PACKS));
}

/** Adds those of the earlier flags that say what a file's numbers mean, unless the new ones say it too. */
function withMeaningOf(earlier = '', flags: string): string {
  const own = parseFlags(splitWords(flags));
  const kept = [
    own.inequalities ? undefined : /(?<=^|\s)-i(?=\s|$)/i.exec(earlier),
    own.sense ? undefined : /(?<=^|\s)--sense[\s=]+(?:max|min)\w*/i.exec(earlier),
  ];
  return [...kept.flatMap((words) => words?.[0] ?? []), flags].join(' ').trim();
}

async function storedTable(deployment: Deployment, { entry: { key, name, members } }: Held): Promise<KeyedInput> {
  const { bytes, options = '' } = (await findUpload(deployment, key, Infinity)) ?? {};
  const readError = bytes ? undefined : new Error('Its model was corrected, and the table is no longer in the bucket.');
  return { key, name, path: '', reportPath: name, members, flags: options, bytes, readError };
}

/** The manifest's inputs, in the summary's order. A pack stays as it is, and its entry names the models to leave out. */
export function mergedEntries(held: readonly Held[], uploads: readonly Upload[]): ManifestInput[] {
  const listed = uploads.filter(({ isUnlisted }) => !isUnlisted);
  const isGiven = finderOf(listed.flatMap(filesOf));
  const keys = new Set(listed.map(({ key }) => key));
  const entries = listed.map((upload) => ({ entry: entryOf(upload), firstName: filesOf(upload)[0].name }));
  for (const { entry, files } of held) {
    const kept = files.filter((file) => !isGiven(file));
    if (keys.has(entry.key) || (kept.length === 0 && files.length > 0)) continue;
    const without = [...(entry.without ?? []), ...files.filter(isGiven).map(({ name }) => name)];
    const hasLost = isSubmittedPack(entry.key) && without.length > 0;
    entries.push({ entry: hasLost ? { ...entry, without } : entry, firstName: kept[0]?.name ?? entry.name });
  }
  return inNaturalOrder(entries, ({ firstName }) => firstName).map(({ entry }) => entry);
}
