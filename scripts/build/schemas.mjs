import { build } from 'esbuild';

/** The JSON Schemas, as pairs of file name and contents. */
export async function schemas() {
  const { outputFiles } = await build({
    entryPoints: ['src/schemas.ts'],
    bundle: true,
    platform: 'node',
    format: 'esm',
    write: false,
    // A data: URL has no folder to load Node's modules from.
    define: { 'import.meta.url': JSON.stringify(import.meta.url) },
  });
  const source = Buffer.from(outputFiles[0].contents).toString('base64');
  const { jsonSchemas } = await import(`data:text/javascript;base64,${source}`);
  return jsonSchemas().map(([name, schema]) => [`${name}.json`, `${JSON.stringify(schema, null, 2)}\n`]);
}
