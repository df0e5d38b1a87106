/**
 * Gives a WebAssembly kernel the classes that its source exports. The build has made a function of each member, named
 * Class$member$kind$ResultType, which takes the object's address first.
 */

export type Exports = Record<string, (...values: unknown[]) => number>;

class KernelObject {
  readonly address: number;

  constructor(address: number) {
    this.address = address;
  }

  /** WebAssembly converts each argument to a number, so any function or method of the kernel can be given an object. */
  valueOf(): number {
    return this.address;
  }
}

export function withClasses(exports: Exports): object {
  const kernel: Record<string, unknown> = {};
  const classes = new Map<string, typeof KernelObject>();
  const members = Object.entries(exports).map(([name, call]) => ({ call, parts: name.split('$') }));
  for (const { parts } of members) {
    if (parts.length > 1 && !classes.has(parts[0])) classes.set(parts[0], class extends KernelObject {});
  }
  for (const { call, parts } of members) {
    const [owner, member, kind, type] = parts;
    const Result = classes.get(type);
    const resultOf = (result: number): unknown =>
      Result ? new Result(result) : type === 'boolean' ? result !== 0 : result;
    if (!member) kernel[owner] = call;
    else if (kind === 'new') {
      // biome-ignore lint/complexity/useArrowFunction: it is called with `new`.
      kernel[owner] = function (...values: unknown[]) {
        return resultOf(call(...values));
      };
    } else {
      // Three named parameters are much faster than a list, and the build allows no method more.
      const use = function (this: KernelObject, a?: unknown, b?: unknown, c?: unknown) {
        return resultOf(call(this.address, a, b, c));
      };
      Object.defineProperty(classes.get(owner)?.prototype, member, kind === 'get' ? { get: use } : { value: use });
    }
  }
  return kernel;
}
