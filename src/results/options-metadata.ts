// S3 allows an object 2 KB of metadata, in ASCII. Options that do not fit, such as a long list of --values, lie in a
// file beside the upload, and the metadata names that file. Its name holds their digest, so it never changes.
import type { ObjectStore } from '../aws/object-store.js';
import { shortDigest } from './digest.js';
import { folderOfKey } from './keys.js';
import { ensureStored } from './stored-json.js';

/** This leaves room for the names of the metadata, an upload id and a digest. */
const MOST_CHARACTERS = 1500;
const FILE_NAME = /(?:^|\/)simplex-options-[\da-f]{32}\.txt$/;

export function isOptionsFile(key: string): boolean {
  return FILE_NAME.test(key);
}

export function optionsMetadata(options: string): string {
  const fits = options.length <= MOST_CHARACTERS && /^[ -~]*$/.test(options) && !/ {2}|=\?/.test(options);
  return fits ? options : `simplex-options-${shortDigest(options)}.txt`;
}

export async function storeLongOptions(inputs: ObjectStore, key: string, options: string): Promise<void> {
  const name = optionsMetadata(options);
  if (name === options) return;
  const file = folderOfKey(key) + name;
  if (await inputs.head(file)) return;
  const object = { body: options, contentType: 'text/plain; charset=utf-8', metadata: {} };
  await ensureStored(inputs, file, inputs.replace(file, undefined, object));
}

/** If the file is lost, its name is left as the options, and the report refuses them. */
export async function loadOptions(inputs: ObjectStore, key: string, value?: string): Promise<string | undefined> {
  if (value === undefined || FILE_NAME.exec(value)?.[0] !== value) return value;
  const file = await inputs.get(folderOfKey(key) + value);
  return file ? new TextDecoder().decode(file.bytes) : value;
}
