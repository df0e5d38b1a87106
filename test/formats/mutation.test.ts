import { expect, it } from 'vitest';
import { mutants, ORIGINALS, soundReport } from '../support/mutations.js';

const COUNT = Number(process.env.MUTANTS ?? 150);

it.each(ORIGINALS)('gives a verdict or a refusal for every damaged copy of %s', (path) => {
  const reports = Array.from(mutants(path, COUNT), (bytes) => {
    const { status, verified } = soundReport(path, bytes);
    return verified ? 'verdict' : status;
  });
  expect(reports).toContain('verdict');
  expect(reports).toContain('invalid-input');
  expect(reports).not.toContain('limit-reached');
});
