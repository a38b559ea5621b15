import { createRequire } from 'node:module';

/** Loads a library at the moment it is needed, without waiting for a promise. Most runs then never pay for it. */
export function loadLibrary<Library>(name: string): Library {
  return createRequire(import.meta.url)(name);
}
