// The machine's log: pino, on standard error.

import type { Level } from 'pino';
import { writeError } from '../host/stdio.js';
import type { Options } from './options.js';

export type Log = (topic: string, fields: object) => void;

/** Any other topic is logged at `debug`. */
const TOPIC_LEVELS: Record<string, Level> = { crash: 'error', boot: 'info', fault: 'info', link: 'info' };

/** Answers nothing for a silent log, so that neither pino is loaded nor a message built. */
export async function openLog(level: Options['log-level']): Promise<Log | undefined> {
  if (level === undefined || level === 'silent') return undefined;
  const { pino } = await import('pino');
  const logger = pino({ level, base: null }, { write: writeError });
  return (topic, fields) => logger[TOPIC_LEVELS[topic] ?? 'debug'](fields, topic);
}
