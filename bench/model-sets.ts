/** The sets of models that the comparison with other solvers runs on. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Format, formatOfKey, readModel } from '../src/formats/index.js';
import type { Model } from '../src/model/model.js';
import { type DenseKind, denseModel } from './models.js';

const KINDS: readonly DenseKind[] = ['packing', 'covering', 'mixed'];
export const SHAPES = ['50x50', '100x100', '200x200', '100x1000', '1000x100', '500x500', '1000x1000'];

export interface Member {
  readonly name: string;
  /** The part of the set whose mean is reported apart. */
  readonly group: string;
  readonly make: () => Model;
}

export interface FileMember extends Member {
  readonly path: string;
  readonly format: Format;
}

/** A shape is rows by columns, as in "100x1000". */
export function denseSet(shapes: readonly string[], seed: number): Member[] {
  return shapes.flatMap((shape) => {
    const [m, n] = shape.split('x').map(Number);
    return KINDS.map((kind) => ({
      name: `${kind} ${m} x ${n}`,
      group: kind,
      make: () => denseModel(kind, m, n, seed),
    }));
  });
}

/** Every third model, from the first, is kept aside: the solver is not tuned on it, so it stands for unseen models. */
function groupAt(place: number): string {
  return place % 3 === 0 ? 'kept aside' : 'tuned on';
}

/** An integer model is read as its relaxation. */
export function fileSet(folder: string): FileMember[] {
  const files = readdirSync(folder)
    .sort()
    .flatMap((name) => {
      const format = formatOfKey(name);
      return format ? [{ name, format }] : [];
    });
  return files.map(({ name, format }, k) => {
    const path = join(folder, name);
    const make = (): Model => ({ ...readModel(readFileSync(path), { format, relax: true }), name });
    return { name, path, format, group: groupAt(k), make };
  });
}

/** In the order of their numbers of nonzeros. */
export function bySize(files: readonly FileMember[]): FileMember[] {
  const sized = files.map((file) => ({ file, size: file.make().matrix.value.length }));
  return sized.sort((a, b) => a.size - b.size).map(({ file }) => file);
}

/** Every third model of the middle third by size. */
export function middling(files: readonly FileMember[]): FileMember[] {
  const third = Math.floor(files.length / 3);
  return bySize(files)
    .slice(third, files.length - third)
    .filter((_, k) => k % 3 === 0);
}
