// What the users and S3 do: a seeded order of uploads, deletions and events.
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { SMALL_JOB_BYTES } from '../../src/contract/settings.js';

/**
 * Dealt in turn, so that the smallest run has each. A `replaced` file is deleted, then uploaded anew. A `tidied` one is
 * uploaded three times before its first event, and deleted as soon as the last upload has its report.
 */
const FATES = ['overwritten', 'broken', 'overwritten', 'deleted', 'replaced', 'tidied', ...Array(9).fill('plain')];
const NAMES = ['plain/', 'with space/', 'a+b=100%/', 'größe/'];

/** Minimise 2x + 3y with x + y = n: the optimum is 2n. */
const MODELS = {
  sx: (n) => `2 1\n0 -2 -3\n${n} 1 1\nx y\n`,
  lp: (n) => `Minimize\n cost: 2 x + 3 y\nSubject To\n total: x + y = ${n}\nEnd\n`,
};
const COMMENT = { sx: '#', lp: '\\' };

export const fileNumberIn = (text) => Number(/model-(\d+)/.exec(text)?.[1]);

export function planWorkload(dice, { files: count, heavy, refused, unreachable }) {
  const files = [];
  const steps = [];
  let serial = 0;

  function addUpload(file, at, broken) {
    const n = ++serial;
    const padding = `${COMMENT[file.format]} ${'-'.repeat(97)}\n`.repeat(file.heavy ? SMALL_JOB_BYTES / 100 + 1 : 0);
    const text = padding + (broken ? `no model ${n}\n` : MODELS[file.format](n));
    const bytes = file.key.endsWith('.gz') ? gzipSync(text) : Buffer.from(text);
    const upload = {
      bytes,
      sha256: createHash('sha256').update(bytes).digest('hex'),
      eTag: createHash('md5').update(bytes).digest('hex'),
      // Rising, and of varying length.
      sequencer: (n ** 3).toString(16).toUpperCase(),
      status: broken ? 'invalid-input' : 'optimal',
      objective: broken ? null : 2 * n,
    };
    file.uploads.push(upload);
    steps.push({ at, does: 'upload', file, upload });
    // A file that is gone before its first event leaves nothing to solve.
    const delays = [file.vanishes ? 60 : dice.pick([0, 0, 0, 3, 40]) * dice.next()];
    if (file.tidied) delays[0] += 1;
    if (n % 4 === 0) delays.push(delays[0] + dice.pick([0, 2, 60]) * dice.next());
    for (const delay of delays) steps.push({ at: at + delay, does: 'event', file, upload });
    return upload;
  }

  const special = dice.permutation(count).filter((number) => FATES[number % FATES.length] !== 'deleted');
  for (let number = 0; number < count; number++) {
    const fate = FATES[number % FATES.length];
    const format = dice.pick(Object.keys(MODELS));
    const rank = special.indexOf(number);
    const file = {
      key: `${dice.pick(NAMES)}model-${number}.${format}${rank % 3 === 1 ? '.gz' : ''}`,
      format,
      heavy: rank >= 0 && rank < heavy,
      // S3 denies every function access to it.
      refused: rank >= heavy && rank < heavy + refused,
      // Fails every delivery to a solving function, and so becomes a dead letter.
      unreachable: rank >= heavy + refused && rank < heavy + refused + unreachable,
      tidied: fate === 'tidied',
      deleted: fate === 'deleted',
      vanishes: fate === 'deleted' && number % 2 === 1,
      uploads: [],
    };
    files.push(file);
    // A step comes before the reports of the last one are begun, while they are written, or long after.
    let at = number;
    const later = () => {
      at += dice.pick([0.1, 8, 50]) * dice.next();
      return at;
    };
    const first = addUpload(file, at, fate === 'broken');
    const overwrites = { overwritten: dice.integer(1, 3), deleted: file.vanishes ? 0 : dice.integer(0, 1) }[fate] ?? 0;
    for (let k = 0; k < overwrites; k++) addUpload(file, later(), dice.chance(0.15));
    if (file.tidied) for (const delay of [0.1, 0.2]) addUpload(file, at + delay, false);
    if (fate === 'deleted' || fate === 'replaced') steps.push({ at: later(), does: 'delete', file });
    if (fate === 'replaced') {
      addUpload(file, later(), false);
      // The first upload's event once more, after the second's.
      steps.push({ at: at + 41 + 20 * dice.next(), does: 'event', file, upload: first });
    }
  }

  /** Plans one more file, and gives its steps. Being large, it takes the handlers through every kind of call. */
  function addLargeFile() {
    const file = { key: `plain/model-${files.length}.sx`, format: 'sx', heavy: true, uploads: [] };
    files.push(file);
    addUpload(file, count, false);
    return steps.splice(0);
  }

  /** Plans a new file and an overwrite for every 30 files, and gives their steps. */
  function addLateUploads() {
    const old = files.filter((file) => !file.deleted && !file.tidied && !file.heavy).slice(0, Math.ceil(count / 30));
    for (const overwritten of old) {
      const file = { key: `late/model-${files.length}.lp`, format: 'lp', uploads: [] };
      files.push(file);
      for (const each of [file, overwritten]) addUpload(each, count, false);
    }
    return steps.splice(0);
  }

  return { files, steps: steps.splice(0).sort((a, b) => a.at - b.at), addLargeFile, addLateUploads };
}
