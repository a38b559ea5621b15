// mx645 rx: the rx pipeline stage over host files.

import { UserError } from '../host/errors.js';
import type { CommandMain } from './commands.js';
import { runFilter } from './filter.js';

/** The host needs these only to tell a CHANGE from the first FILE. The guest judges the operation. */
const CHANGING_OPERATIONS = ['change', 'chg', 'change_all', 'chga', 'change_some', 'chgs'];

export const main: CommandMain = (operands, options) => {
  const count = CHANGING_OPERATIONS.includes(operands[0]) ? 3 : 2;
  if (operands.length < count) throw new UserError(`usage: mx645 rx ${operands[0]} REGEXP CHANGE [FILE...]`);
  const { escape: escapeCharacter = '\\' } = options;
  if (Buffer.byteLength(escapeCharacter) > 1) throw new UserError('--escape needs one ASCII character, or none');
  const settings = [`escape=${escapeCharacter}`, ...(options.string ? ['string=1'] : [])];
  return runFilter(
    { stage: 'rx', settings, operands: operands.slice(0, count), files: operands.slice(count) },
    options,
  );
};
