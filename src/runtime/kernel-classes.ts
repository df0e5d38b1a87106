/**
 * Gives a WebAssembly kernel the classes that its source exports. The build has made a function of each member, named
 * Class$member$kind$ResultType, which takes the object's address first.
 */

export type Exports = Record<string, (...values: unknown[]) => number>;

interface KernelObject {
  address: number;
}

export function withClasses(exports: Exports): object {
  const kernel: Record<string, unknown> = {};
  const prototypes: Record<string, object> = {};
  const prototypeOf = (name: string): object => {
    // WebAssembly calls `valueOf` on an object that is passed to it.
    prototypes[name] ??= {
      valueOf(this: KernelObject) {
        return this.address;
      },
    };
    return prototypes[name];
  };
  const resultOf = (type: string, result: number): unknown => {
    if (type === 'boolean') return result !== 0;
    return type in prototypes ? Object.assign(Object.create(prototypes[type]), { address: result }) : result;
  };
  for (const [name, call] of Object.entries(exports)) {
    const [owner, member, kind, type] = name.split('$');
    if (!member) kernel[name] = call;
    else if (kind === 'new') {
      // biome-ignore lint/complexity/useArrowFunction: it is called with `new`.
      kernel[owner] = function (...values: unknown[]) {
        return resultOf(type, call(...values));
      };
    } else {
      const use = function (this: KernelObject, ...values: unknown[]) {
        return resultOf(type, call(this.address, ...values));
      };
      Object.defineProperty(prototypeOf(owner), member, kind === 'get' ? { get: use } : { value: use });
    }
  }
  return kernel;
}
