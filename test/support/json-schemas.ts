import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';

const { resolve } = createRequire(import.meta.url);
const ajv = addFormats(new Ajv({ allErrors: true }));
const validators = {};

/** What the shipped schema of that name, found as a user finds it, has against a value. */
export function schemaErrors(name, value) {
  validators[name] ??= ajv.compile(JSON.parse(readFileSync(resolve(`simplex-batch/schemas/${name}.json`), 'utf8')));
  const validate = validators[name];
  return validate(value) ? [] : validate.errors.map(({ instancePath, message }) => `${instancePath} ${message}`);
}
