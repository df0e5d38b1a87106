/** Checks of the library's arguments. Each error names the argument by its path, such as `variables.chairs.cost`. */
import { nearestName } from '../formats/nearest-name.js';
import { quote } from '../formats/text.js';
import { expectedInstead, type Target } from '../model/change.js';
import { InputError } from '../model/input-error.js';
import { typeOf, wrongArgument } from '../model/wrong-argument.js';

/** An object, or a Map where the order matters: an object lists names such as "2" before all others. */
export type ByName<Value> = { readonly [name: string]: Value | undefined } | ReadonlyMap<string, Value>;

/** A path is written out only for an error, since a sweep checks millions of numbers. */
export type Path = () => string;

export function below(path: Path, name: string): Path {
  return () => (/^[A-Za-z_]\w*$/.test(name) ? `${path()}.${name}` : `${path()}[${quote(name)}]`);
}

/** Those whose value is undefined are left out. */
export function forEachEntry(path: Path, given: unknown, take: (name: string, value: unknown) => void): void {
  if (given instanceof Map) {
    for (const [name, value] of given) {
      if (typeof name !== 'string') throw wrongArgument(`A key of ${path()}`, 'a string', name);
      if (value !== undefined) take(name, value);
    }
    return;
  }
  if (typeOf(given) !== 'Object') throw wrongArgument(path(), 'an object', given);
  // In this form of loop V8 reads each value by its place, without looking up the name.
  for (const name in given as object) {
    const value = (given as Record<string, unknown>)[name];
    // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 optimises this test away, and not Object.hasOwn.
    if (value !== undefined && Object.prototype.hasOwnProperty.call(given, name)) take(name, value);
  }
}

export function entriesOf(path: Path, given: unknown): [string, unknown][] {
  const entries: [string, unknown][] = [];
  forEachEntry(path, given, (name, value) => entries.push([name, value]));
  return entries;
}

/** Refuses an unknown field, since a misspelt one would silently give the answer to another model. */
export function fieldsOf<Field extends string>(
  path: Path,
  given: unknown,
  known: readonly Field[],
): Partial<Record<Field, unknown>> {
  const fields: Partial<Record<Field, unknown>> = {};
  for (const [name, value] of entriesOf(path, given)) {
    if (!known.includes(name as Field)) {
      const nearest = nearestName(name, known, 2);
      const hint = nearest ? `Did you mean ${nearest}?` : `Expected ${known.join(', ')}.`;
      throw new TypeError(`${path()} has the unknown field ${quote(name)}. ${hint}`);
    }
    fields[name as Field] = value;
  }
  return fields;
}

export function numberFor(path: Path, given: unknown, kind: Target['kind']): number {
  const expected = expectedInstead({ kind }, typeof given === 'number' ? given : Number.NaN);
  if (expected) throw wrongArgument(path(), expected, given);
  return given as number;
}

/** Adds the path to the error of a search for a name. */
export function foundAt<Found>(path: Path, search: () => Found): Found {
  try {
    return search();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.code, `${path()}: ${error.message}`) : error;
  }
}
