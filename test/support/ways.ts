/** Every way in which a model can be solved. */
export const WAYS = ['tableau', 'sparse'].flatMap((engine) => ['primal', 'dual'].map((route) => ({ engine, route })));
