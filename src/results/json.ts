const decoder = new TextDecoder();

/** Returns `undefined` if it is not JSON, so that a damaged message or object can be handled like a missing one. */
export function parseJson(json: string | Uint8Array = ''): unknown {
  try {
    return JSON.parse(typeof json === 'string' ? json : decoder.decode(json));
  } catch {
    return undefined;
  }
}

/** JSON in base64, for metadata. A header can alter text: S3 decodes what looks like `=?UTF-8?…?=`, and folds spaces. */
export function encodeJson(value: object): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url');
}

export function decodeJson(encoded = ''): unknown {
  return parseJson(Buffer.from(encoded, 'base64url').toString());
}
