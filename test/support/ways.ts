/** Every way in which a model can be solved. */
export const WAYS = [{ route: 'primal' }, { route: 'dual' }];
