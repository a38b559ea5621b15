// The requests that set, change and show breakpoints, watchpoints and catchpoints.

import { UserError } from '../../host/errors.js';
import type { Debugger, Trap } from '../api.js';
import { parseExpression } from '../expression.js';
import type { Conversation } from './conversation.js';
import { parseCount, type Request } from './request.js';
import { tabulate } from './screen.js';

export function titleOf({ kind, number, isTemporary }: Trap): string {
  const title = `${isTemporary ? 'temporary ' : ''}${kind} ${number}`;
  return title[0].toUpperCase() + title.slice(1);
}

/** Sets a trap from operands that may end in `if CONDITION`. */
function setTrap({ screen }: Conversation, operands: string, set: (what: string) => Trap, isTemporary = false): void {
  const [, what, condition] = /^(.*?)(?:(?:^|\s+)if\b\s*(.*))?$/s.exec(operands) ?? [];
  if (condition !== undefined) parseExpression(condition);
  const trap = Object.assign(set(what), { condition, isTemporary });
  const note =
    trap.what === 'fault' && trap.kind === 'catchpoint'
      ? ' (but not routine link and segment faults; "catch fault all" takes those too)'
      : '';
  if (trap.kind !== 'breakpoint') screen.say(`${titleOf(trap)}: ${trap.what}${note}`);
  else if (trap.where !== undefined) screen.say(`${titleOf(trap)} at ${trap.where}`);
  else screen.say(`${titleOf(trap)} (${trap.what}) is pending: no such program has been linked yet.`);
}

/** Those with these numbers, or all. */
function trapsNumbered({ traps }: Debugger, operands: string): Trap[] {
  const words = operands.split(/\s+/).filter((word) => word !== '' && !'breakpoints'.startsWith(word));
  if (words.length === 0) return traps;
  return [...new Set(words)].flatMap((word) => {
    const [first, last = first] = word.split('-').map((number) => parseCount(number));
    const found = traps.filter(({ number }) => first <= number && number <= last);
    if (found.length === 0) throw new UserError(`No breakpoint number ${word}.`);
    return found;
  });
}

export function showTraps({ core, screen }: Conversation): void {
  const rows = core.traps.map(({ number, kind, isEnabled, isTemporary, hits, what, where, condition }) => [
    `${number}`,
    kind,
    isTemporary ? 'del' : 'keep',
    isEnabled ? 'y' : 'n',
    `${hits}`,
    `${what}${where && !where.includes(what) ? ` at ${where}` : ''}${condition ? ` if ${condition}` : ''}`,
  ]);
  if (rows.length === 0) screen.say('No breakpoints or watchpoints.');
  else screen.say(tabulate([['Num', 'Type', 'Disp', 'Enb', 'Hits', 'What'], ...rows], 'llllrl'));
}

const breakRequest = (names: string[], summary: string, isTemporary: boolean): Request => ({
  names,
  operands: 'LOCATION [if CONDITION]',
  summary,
  completes: 'locations',
  run: (conversation, operands) =>
    setTrap(conversation, operands, (what) => conversation.core.setBreakpoint(what, conversation.frame), isTemporary),
});

const switchRequest = (names: string[], summary: string, isEnabled: boolean): Request => ({
  names,
  operands: '[NUMBER...]',
  summary,
  run({ core }, numbers) {
    for (const trap of trapsNumbered(core, numbers)) trap.isEnabled = isEnabled;
  },
});

export const TRAP_REQUESTS: Request[] = [
  breakRequest(['break', 'b', 'br'], 'Stop at a location', false),
  breakRequest(['tbreak', 'tb'], 'Stop there once', true),
  {
    names: ['watch', 'wa'],
    operands: 'VARIABLE [if CONDITION]',
    summary: 'Stop when a variable, or the word at SEGNO|OFFSET, changes',
    completes: 'variables',
    run(conversation, operands) {
      const { core, frame } = conversation;
      setTrap(conversation, operands.replace(/^-l(ocation)?\s+/, ''), (what) => core.setWatchpoint(what, frame));
    },
  },
  {
    names: ['catch'],
    operands: 'fault [NAME|all]',
    summary: 'Stop before a fault; by default, one that the supervisor will not mend',
    completes: ['fault', 'all'],
    run(conversation, operands) {
      setTrap(conversation, operands, (what) => {
        const match = /^faults?(?:\s+(\S+))?$/.exec(what);
        if (!match) throw new UserError('Only faults can be caught: catch fault [NAME|all].');
        return conversation.core.setCatchpoint(match[1]);
      });
    },
  },
  {
    names: ['condition'],
    operands: 'NUMBER [CONDITION]',
    summary: 'Change or remove the condition of a breakpoint',
    completes: 'variables',
    run({ core }, operands) {
      const [, number, condition] = /^(\S*)\s*(.*)$/s.exec(operands) ?? [];
      const [trap] = trapsNumbered(core, `${parseCount(number)}`);
      if (condition !== '') parseExpression(condition);
      trap.condition = condition || undefined;
    },
  },
  {
    names: ['delete', 'd'],
    operands: '[NUMBER...]',
    summary: 'Delete breakpoints, watchpoints and catchpoints, or all of them',
    run({ core }, numbers) {
      for (const { number } of new Set(trapsNumbered(core, numbers))) core.deleteTrap(number);
    },
  },
  switchRequest(['disable', 'dis'], 'Turn them off', false),
  switchRequest(['enable'], 'Turn them on again', true),
];
