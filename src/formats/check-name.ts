import { isUndecoded, undecodable } from './encoding/decode.js';
import { LIMITS, pastLimit } from './limits.js';
import { placeOf, quote } from './text.js';

/** Refuses a name that is too long or was not decoded. It stands in `text`, at or after the offset `from`. */
export function checkName(name: string, text: Buffer, from = 0): void {
  if (name.length <= LIMITS.nameLength && !isUndecoded(name)) return;
  const place = placeOf(text, Math.max(from, text.indexOf(name.slice(0, LIMITS.nameLength), from)));
  if (name.length <= LIMITS.nameLength) throw undecodable(name, place);
  throw pastLimit('nameLength', `The name ${quote(name)} has ${name.length} characters`, place);
}
