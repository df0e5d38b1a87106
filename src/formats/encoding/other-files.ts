/** Recognises files that are not plain text, so that the error can say what the file is and what to do with it. */
import { type Excerpt, InputError, type Place } from '../../model/input-error.js';
import { excerptAt } from '../excerpt.js';
import { placeOf } from '../text.js';

const HEAD_BYTES = 512;
const FROM_SHEET = 'Save the sheet as CSV or as tab-separated text, under a name that ends in .sx.';
const FROM_DOCUMENT = 'Copy the model into a text editor, and save it as plain text.';
const FROM_ARCHIVE = 'Unpack it, and send the model files themselves. Only gzip and bzip2 are read as they are.';
const WIDE_TEXT = 'Save text as UTF-8, or name its encoding, as in --encoding utf-16le.';
const OFFICE = '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1';
const ZIP = 'PK\x03\x04';

interface Kind {
  /** The signatures that such a file may begin with, as one character for each byte. */
  readonly starts: readonly string[];
  /** Text that the file must also contain. It distinguishes kinds with the same signature, such as .xlsx and .docx. */
  readonly holds?: string;
  readonly name: string;
  readonly advice: string;
}

const inUtf16 = (word: string) => [...word].join('\0');

/** The first match holds. */
const KINDS: readonly Kind[] = [
  { starts: [ZIP], holds: 'xl/workbook.', name: 'an Excel workbook (.xlsx)', advice: FROM_SHEET },
  { starts: [ZIP], holds: 'opendocument.spreadsheet', name: 'an OpenDocument workbook (.ods)', advice: FROM_SHEET },
  { starts: [ZIP], holds: 'word/document.xml', name: 'a Word document (.docx)', advice: FROM_DOCUMENT },
  { starts: [ZIP], holds: 'opendocument.text', name: 'an OpenDocument text (.odt)', advice: FROM_DOCUMENT },
  {
    starts: [ZIP, 'PK\x05\x06'],
    name: 'a zip archive or a workbook',
    advice: 'Unpack an archive; save a sheet as CSV, under a name that ends in .sx.',
  },
  { starts: [OFFICE], holds: inUtf16('WordDocument'), name: 'a Word document (.doc)', advice: FROM_DOCUMENT },
  { starts: [OFFICE], name: 'an Excel workbook (.xls) or another Office file', advice: FROM_SHEET },
  { starts: ['{\\rtf'], name: 'a rich text document (RTF)', advice: FROM_DOCUMENT },
  { starts: ['%PDF-'], name: 'a PDF document', advice: FROM_DOCUMENT },
  {
    starts: ['\x89PNG', '\xff\xd8\xff', 'GIF87a', 'GIF89a', 'II*\0', 'MM\0*'],
    name: 'an image',
    advice: 'Type the model into a text editor, and save it as plain text.',
  },
  { starts: ['7z\xbc\xaf', 'Rar!\x1a'], name: 'a 7z or RAR archive', advice: FROM_ARCHIVE },
  { starts: ['\xfd7zXZ', '\x5d\0\0'], name: 'compressed by xz or lzma', advice: FROM_ARCHIVE },
  { starts: ['\x28\xb5\x2f\xfd', 'P*M\x18'], name: 'compressed by zstd', advice: FROM_ARCHIVE },
  { starts: ['\x04"M\x18', 'LZIP\x01', '\x89LZO'], name: 'compressed by lz4, lzip or lzop', advice: FROM_ARCHIVE },
  { starts: ['\x1f\x9d'], name: 'compressed by Unix compress (.Z)', advice: FROM_ARCHIVE },
  {
    starts: ['\x1f\x8b', ...[...'123456789'].map((size) => `BZh${size}1AY`)],
    name: 'compressed twice',
    advice: 'Unpack it once.',
  },
];

export function kindOfFile(bytes: Buffer): Pick<Kind, 'name' | 'advice'> | undefined {
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  for (const kind of KINDS) {
    if (!kind.starts.some((start) => head.startsWith(start))) continue;
    if (kind.holds === undefined || bytes.includes(kind.holds, 0, 'latin1')) return kind;
  }
  if (head.startsWith('ustar', 257) && head.includes('\0')) return { name: 'a tar archive', advice: FROM_ARCHIVE };
  if (!head.trimStart().startsWith('<')) return undefined;
  if (/<(?:!doctype html|html|head|body|table|meta)\b/i.test(head)) {
    return {
      name: 'a web page (HTML)',
      advice: 'Download the model itself, not the page that shows it; save a sheet as CSV.',
    };
  }
  if (!/^\s*<\?xml/.test(head)) return undefined;
  return { name: 'an XML document', advice: 'Export the model as MPS or LP; save a sheet as CSV.' };
}

export function refuseKnownKinds(bytes: Buffer): void {
  const kind = kindOfFile(bytes);
  if (kind) throw notText(kind.name, kind.advice);
}

/** Text has no zero byte, and few other control characters. */
export function refuseBinary(bytes: Buffer): void {
  const head = bytes.subarray(0, HEAD_BYTES);
  const controls = head.filter((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x20)).length;
  if (controls > Math.max(3, head.length / 20)) {
    throw notText('binary data, or text in UTF-16 or UTF-32', `If it is compressed, unpack it. ${WIDE_TEXT}`);
  }
  const zero = bytes.indexOf(0);
  if (zero < 0) return;
  const place = placeOf(bytes, zero);
  throw zeroByte(place, excerptAt(bytes, place));
}

export function zeroByte(place: Place, excerpt?: Excerpt): InputError {
  const message = `Found a zero byte: the file is binary, damaged, or in UTF-16 or UTF-32. ${WIDE_TEXT}`;
  return new InputError('not-text', message, place, excerpt);
}

function notText(name: string, advice: string): InputError {
  return new InputError('not-text', `The file is ${name}, not a model in plain text. ${advice}`);
}
