// The entry point of the threads that run tapes in parallel.

export { checkTape as default } from './check.js';
