/** The bytes that the readers' scanners look for. */

export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const ASTERISK = 0x2a;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const LOWER_D = 0x64;
export const LOWER_E = 0x65;
/** Setting this bit turns a capital into its small letter. */
export const LOWER_CASE_BIT = 0x20;

export const isSpace = (byte: number): boolean => byte === SPACE || (byte >= TAB && byte <= CARRIAGE_RETURN);
export const isLineEnd = (byte: number): boolean => byte === LINE_FEED || byte === CARRIAGE_RETURN;
export const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;
export const isLetter = (byte: number): boolean => (byte | LOWER_CASE_BIT) >= 0x61 && (byte | LOWER_CASE_BIT) <= 0x7a;

/** Where the line that holds `offset` ends. */
export function endOfLine(text: Uint8Array, offset: number): number {
  let end = offset;
  while (end < text.length && !isLineEnd(text[end])) end++;
  return end;
}
