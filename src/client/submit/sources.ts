// Turns what a program submits into files: built models into LP or MPS, and scenarios into a long table.
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { type CheckedFiles, type CheckedInput, checkPacks } from '../../files/checked-inputs.js';
import { findInputs } from '../../files/inputs.js';
import { formatOfKey, SUFFIXES } from '../../formats/index.js';
import { quote } from '../../formats/text.js';
import { verbatimText } from '../../formats/write/write.js';
import { below, entriesOf } from '../../library/arguments.js';
import { tableCellsOf } from '../../library/sweep-table.js';
import type { Model } from '../../model/model.js';
import { typeOf, wrongArgument } from '../../model/wrong-argument.js';
import { isInputKey, memberName, tableNameFor } from '../../pack/names.js';
import type { Selection } from '../../report/summary/decisions.js';
import { inNaturalOrder } from '../../report/summary/natural-order.js';
import type { NamedScenario } from '../api.js';

export const SOURCE_FIELDS = ['models', 'paths', 'model', 'scenarios'] as const;
type Given = Partial<Record<(typeof SOURCE_FIELDS)[number], unknown>>;

/** LP can hold any built model. */
const BUILT_MODEL_NAME = 'model.lp';

export async function filesOfSources(
  given: Given,
  flagWords: readonly string[],
  selection: Selection,
): Promise<CheckedFiles> {
  const { models, paths, model, scenarios } = given;
  const fields = SOURCE_FIELDS.filter((field) => given[field] !== undefined).join();
  if (fields === 'models') return { models: namedModels(models), skipped: [] };
  if (fields === 'model,scenarios') return { models: [tableOf(modelOfTable(model), scenarios)], skipped: [] };
  if (fields !== 'paths') throw new TypeError('submit needs one of { models }, { paths } and { model, scenarios }.');
  if (!Array.isArray(paths) || paths.length === 0 || paths.some((path) => typeof path !== 'string')) {
    throw wrongArgument('paths', 'an array of one or more paths', paths);
  }
  return checkPacks(findInputs(paths), flagWords, selection);
}

function namedModels(models: unknown): CheckedInput[] {
  const inModels = (): string => 'models';
  const files = entriesOf(inModels, models).map(([name, model]) => {
    if (!isInputKey(name) || memberName(name) !== name) {
      throw new TypeError(`${quote(name)} cannot name a model. A name is a relative path that ends in ${SUFFIXES}.`);
    }
    const isContents = typeof model === 'string' || model instanceof Uint8Array;
    return inMemory(name, isContents ? model : textOfBuilt(below(inModels, name)(), model, name));
  });
  if (files.length === 0) throw new TypeError('models is empty.');
  return inNaturalOrder(files, ({ name }) => name);
}

function textOfBuilt(path: string, model: unknown, name: string): string {
  if (!(model as Partial<Model> | null)?.matrix)
    throw wrongArgument(path, 'a model from buildModel or readModel', model);
  const format = formatOfKey(name);
  if ((format !== 'lp' && format !== 'mps') || !name.toLowerCase().endsWith(format)) {
    throw new TypeError(`${path} is a built model, so its name must end in .lp or .mps.`);
  }
  return verbatimText(model as Model, format);
}

function modelOfTable(model: unknown): CheckedInput {
  if (typeof model !== 'string') return inMemory(BUILT_MODEL_NAME, textOfBuilt('model', model, BUILT_MODEL_NAME));
  if (!formatOfKey(model)) throw wrongArgument('model', `a built model, or a path that ends in ${SUFFIXES}`, model);
  return onDisk(basename(model), model);
}

function tableOf(model: CheckedInput, scenarios: unknown): CheckedInput {
  const name = tableNameFor(model.name, 'scenarios.csv');
  if (typeof scenarios === 'string') {
    // A table has at least a heading and a row, and a path has no line break.
    const isText = /[\r\n]/.test(scenarios);
    return {
      ...(isText ? inMemory(name, scenarios) : onDisk(tableNameFor(model.name, basename(scenarios)), scenarios)),
      model,
    };
  }
  if (
    typeof (scenarios as Iterable<unknown> | null)?.[Symbol.iterator] !== 'function' ||
    scenarios instanceof Uint8Array
  ) {
    throw wrongArgument('scenarios', 'an array of scenarios, or the path or text of a table', scenarios);
  }
  const pieces = Array.from(scenarios as Iterable<unknown>, linesOfScenario(new Set()));
  if (pieces.length === 0) throw new TypeError('scenarios is empty.');
  const bytes = Buffer.concat([Buffer.from('scenario,change,value\n'), ...pieces]);
  return { ...inMemory(name, bytes), members: pieces.length, model };
}

/** The lines of a long table that share a name are one scenario, so a repeated name would merge two. */
function linesOfScenario(names: Set<string>): (scenario: unknown, index: number) => Buffer {
  const cell = (text: string): string => `"${text.replaceAll('"', '""')}"`;
  return (scenario, index) => {
    const path = (): string => `scenarios[${index}]`;
    if (typeOf(scenario) !== 'Object') throw wrongArgument(path(), 'an object', scenario);
    const { name = String(index + 1), ...changes } = scenario as NamedScenario;
    if (typeof name !== 'string' || !/^\S(?:.*\S)?$/.test(name) || names.has(name)) {
      throw wrongArgument(`${path()}.name`, 'a line of text that no other has, with no space at an end', name);
    }
    names.add(name);
    const lines = tableCellsOf(path, changes).map((cells) => `${[name, ...cells].map(cell).join()}\n`);
    return Buffer.from(lines.join(''));
  };
}

function inMemory(name: string, contents: string | Uint8Array): CheckedInput {
  const bytes = typeof contents === 'string' ? Buffer.from(contents) : contents;
  return { name, path: '', reportPath: name, size: bytes.length, bytes };
}

function onDisk(name: string, path: string): CheckedInput {
  return { name, path, reportPath: name, size: statSync(path).size };
}
