/**
 * Guest memory and the processor's tables share one buffer, so that translated code can reach them all.
 * These are their byte offsets. The host gives a page of the buffer real memory only when it is first touched.
 */

export const MAX_MEMORY_WORDS = 2 ** 24;
export const BYTES_PER_WORD = 8;
const MEGABYTE = 2 ** 20;

/** Guest memory starts at 0. A little slack after it lets a wide load run past the last word. */
export const WATCH_MAP = MAX_MEMORY_WORDS * BYTES_PER_WORD + 4096;
/** The same for each block of memory as a whole. */
export const BLOCK_MAP = WATCH_MAP + MAX_MEMORY_WORDS + 4096;
/** The appending unit's cache has a slot for each ring of each segment. */
export const DESCRIPTOR_CACHE = BLOCK_MAP + 5 * 4096;
export const DESCRIPTOR_CACHE_BYTES = 128 * MEGABYTE;
/** The registers, while translated code runs. */
export const JIT_STATE = DESCRIPTOR_CACHE + DESCRIPTOR_CACHE_BYTES + 2048;
/** For each code segment, a table with an element for each word. As many bytes of targets follow the tables. */
export const ENTRY_TABLES = JIT_STATE + 2048;
export const ENTRY_TABLES_BYTES = 32 * MEGABYTE;
/** The assists' tables and work space. */
export const ASSIST_SCRATCH = ENTRY_TABLES + 2 * ENTRY_TABLES_BYTES;
const ASSIST_SCRATCH_BYTES = 64 * MEGABYTE;

export const BUFFER_BYTES = ASSIST_SCRATCH + ASSIST_SCRATCH_BYTES;
