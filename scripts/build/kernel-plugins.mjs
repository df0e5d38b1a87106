/** Plugins for esbuild that put off the cost of a kernel until it is used. */
import { readFileSync } from 'node:fs';
import { brotliCompressSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/** Each way of storing data in a bundle gives an expression for it as a string, and the imports that this needs. */
const asText = (text) => ({ imports: '', expression: JSON.stringify(text) });

const compressed = (data, encoding = 'utf8') => ({
  imports: "import { brotliDecompressSync } from 'node:zlib';",
  expression: `brotliDecompressSync(Buffer.from('${brotliCompressSync(data).toString('base64')}', 'base64')).toString('${encoding}')`,
});

/**
 * Where WebAssembly is at hand, a kernel runs as JavaScript only for the first tiny models. So that form of it is kept
 * as a string until it is called: V8 passes over a string far faster than over code.
 */
function lazySources(filter, store) {
  return {
    name: 'lazy-kernel-sources',
    setup(build) {
      build.onLoad({ filter }, ({ path }) => {
        const options = { entryPoints: [path], bundle: true, minify: true, target: 'node20', write: false };
        const [{ exports }] = Object.values(buildSync({ ...options, format: 'esm', metafile: true }).metafile.outputs);
        const [{ text }] = buildSync({ ...options, format: 'iife', globalName: 'kernel' }).outputFiles;
        const { imports, expression } = store(`(()=>{${text}return kernel})()`);
        return {
          contents: `${imports}
            import { runInThisContext } from 'node:vm';
            let kernel;
            const lazy = (name) => function (...values) {
              kernel ??= runInThisContext(${expression});
              return new.target ? new kernel[name](...values) : kernel[name](...values);
            };
            ${exports.map((name) => `export const ${name} = lazy('${name}');`).join('\n')}`,
        };
      });
    },
  };
}

const compressedBinaries = {
  name: 'compressed-kernel-binaries',
  setup(build) {
    build.onLoad({ filter: /kernel\.generated\.ts$/ }, ({ path }) => {
      const [, base64] = readFileSync(path, 'utf8').match(/'(.*)';/);
      const { imports, expression } = compressed(Buffer.from(base64, 'base64'), 'base64');
      return { contents: `${imports} export const KERNEL_BINARY = () => ${expression};` };
    });
  },
};

/** Tiny models never need the tableau's kernel, which spares `simplex` some of its time on one. */
export const lazyDenseKernel = lazySources(/tableau[\\/]kernel[\\/]kernel\.ts$/, asText);

const LARGE_KERNELS = /(mps|kernel)[\\/]kernel\.ts$/;

/** This spares a new process that solves a middling model about 3% of its time. */
export const lazyKernels = lazySources(LARGE_KERNELS, asText);

/** Only the functions compress their kernels. They load zlib anyway, while the library would have to wait for it. */
export const compressedKernels = [compressedBinaries, lazySources(LARGE_KERNELS, compressed)];
