import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export function release(number) {
  const fixturePath = (name) => fileURLToPath(new URL(`../fixtures/release-${number}/${name}`, import.meta.url));
  const fixtureText = (name) => readFileSync(fixturePath(name), 'utf8');
  const fixtureJson = (name) => JSON.parse(fixtureText(name));

  /** Fills the buckets of a memory pipeline with what that release had stored, and gives the pipeline. */
  function restore(pipeline, snapshot, buckets = ['inputs', 'results', 'checkpoints']) {
    const heads = fixtureJson(`${snapshot}/objects.json`);
    for (const bucket of buckets) {
      for (const [key, { etag, metadata }] of Object.entries(heads[bucket])) {
        const path = `${snapshot}/${bucket}/${key}`;
        if (pipeline[bucket].put(key, readFileSync(fixturePath(path)), metadata) !== etag) {
          throw new Error(`${path} no longer has the bytes that release ${number} stored`);
        }
      }
    }
    return pipeline;
  }
  return { fixturePath, fixtureText, fixtureJson, restore };
}

export const { fixturePath, fixtureText, fixtureJson, restore } = release(1);

/** Each field of a JSON value, as "path: type". The entries of an array share one path. */
export function fieldsOf(value, path = '') {
  if (value === null) return [`${path}: null`];
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  if (Array.isArray(value))
    return [`${path}: array`, ...new Set(value.flatMap((entry) => fieldsOf(entry, `${path}[]`)))];
  return Object.entries(value).flatMap(([name, inner]) => fieldsOf(inner, `${path}.${name}`));
}
