// A batch is a folder of both buckets: its manifest lies among the inputs, and its summary among the reports.

export const MANIFEST_NAME = 'simplex-manifest.json';

export function manifestKey(batch: string): string {
  return `${batch}/${MANIFEST_NAME}`;
}

export function summaryKeys(batch: string): { readonly csv: string; readonly html: string } {
  return { csv: `${batch}/summary.csv`, html: `${batch}/summary.html` };
}
