// What the package exports, as api.ts declares it. docs/library.md is its manual.

export { UserError } from '../host/errors.js';
export { boot } from './session.js';
