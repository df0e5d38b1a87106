import { expect, it } from 'vitest';
import { printable } from '../../src/report/layout.js';

it("escapes exactly Unicode's controls, separators and marks of direction", () => {
  const units = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code));
  const unprintable = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/u;
  expect(units.filter((unit) => printable(unit) !== unit)).toEqual(units.filter((unit) => unprintable.test(unit)));
});
