/** Measures one model in a process of its own, so that the peak memory is this model's. */
import { measureModel } from './check-model.js';

console.log(JSON.stringify(await measureModel(JSON.parse(process.argv[2]))));
