/**
 * WebAssembly exports only functions. So each public member of a class that a kernel's entry exports gets a function,
 * named Class$member$kind$ResultType, from which src/runtime/kernel-classes.ts puts the class together again.
 */
import { posix } from 'node:path';

const PLAIN_TYPES = ['number', 'int', 'boolean', 'void', 'Floats', 'Ints', 'Bytes'];
const MOST_PARAMETERS = 3;
const FIELD = /^ {2}(?:readonly |get )?(\w+)(?:\(\))?: (\w+)(?: =|;| \{$)/gm;
const PARAMETER_FIELD = /(?<=^ {4}|\()readonly (\w+): (\w+)/gm;
const METHOD = /^ {2}(\w+)\(([^)]*)\)(?:: (\w+))? \{/gm;

/**
 * The source of those functions. A member has none if it takes or gives an object of a class that is not exported, or
 * if it is a method with more than three parameters.
 */
export function classExports(entry, sources) {
  const classes = [...sources.get(entry).matchAll(/^export \{([^}]*)\} from '([^']*)';/gm)]
    .flatMap(([, names, from]) => {
      const path = posix.join(posix.dirname(entry), from);
      const bodyOf = (name) => sources.get(`${path}.ts`).match(new RegExp(`export class ${name} \\{\n[^]*?\n\\}`))?.[0];
      return names.split(',').map((name) => ({ name: name.trim(), path, body: bodyOf(name.trim()) }));
    })
    .filter(({ body }) => body);
  const isKnown = (type) => PLAIN_TYPES.includes(type) || classes.some(({ name }) => name === type);
  const lines = ["import { Bytes, Floats, Ints, int } from './src/runtime/kernel-language';"];
  for (const { name, path, body } of classes) {
    const add = (member, kind, parameters, type, expression) => {
      if (![type, ...parameters.map((parameter) => parameter.split(': ')[1])].every(isKnown)) return;
      if (kind === 'call' && parameters.length > 1 + MOST_PARAMETERS) return;
      const statement = type === 'void' ? expression : `return ${expression}`;
      lines.push(`export function ${name}$${member}$${kind}$${type}(${parameters}): ${type} { ${statement}; }`);
    };
    lines.push(`import { ${name} } from './${path}';`);
    if (!body.includes('  constructor(')) add('constructor', 'new', [], name, `new ${name}()`);
    const members = [...body.matchAll(METHOD)];
    for (const [, member, list, type] of members) {
      const parameters = list.match(/\w+: \w+/g) ?? [];
      const values = parameters.map((parameter) => parameter.split(':')[0]);
      if (member === 'constructor') add(member, 'new', parameters, name, `new ${name}(${values})`);
      else add(member, 'call', [`self: ${name}`, ...parameters], type, `self.${member}(${values})`);
    }
    for (const [, field, type] of [...body.matchAll(FIELD), ...body.matchAll(PARAMETER_FIELD)]) {
      if (!members.some(([, method]) => method === field)) add(field, 'get', [`self: ${name}`], type, `self.${field}`);
    }
  }
  return lines.join('\n');
}
