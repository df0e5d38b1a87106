import { build } from 'esbuild';

/** The JSON Schemas, as pairs of file name and contents. */
export async function schemas() {
  const { outputFiles } = await build({ entryPoints: ['src/schemas.ts'], bundle: true, format: 'esm', write: false });
  const source = Buffer.from(outputFiles[0].contents).toString('base64');
  const { jsonSchemas } = await import(`data:text/javascript;base64,${source}`);
  return jsonSchemas().map(([name, schema]) => [`${name}.json`, `${JSON.stringify(schema, null, 2)}\n`]);
}
