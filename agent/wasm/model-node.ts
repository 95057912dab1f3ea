import { instantiate } from './load';
import { Model, type ModelExports } from './model';

let shared: Model | undefined;

/** The process' one instance of model.wasm, read from the package on first use. */
export function loadModel(): Model {
  return (shared ??= new Model(instantiate<ModelExports>('model')));
}
