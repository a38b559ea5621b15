// The library `mx645/debug`.

export { openDebugger } from './debugger.js';
