// The requests that move the machine, and what is said when it stops.

import type { Direction, Move, Stop } from '../api.js';
import { formatPlace, NULL_SEGMENT } from '../guest-memory.js';
import type { Conversation } from './conversation.js';
import { formatCodeWord, formatFrame, formatNextInstruction, formatNumberedFrame, formatSourceLine } from './frames.js';
import { parseCount, type Request } from './request.js';
import { showDisplays } from './source-requests.js';
import { titleOf } from './trap-requests.js';

const MOST_CHANGES_SHOWN = 24;

/** Each move's short form, and its summary in each direction. */
const MOVES: [Move, string, string, string][] = [
  ['stepi', 'si', 'Execute N instructions', 'Undo N instructions'],
  ['nexti', 'ni', 'The same, over calls and faults', 'The same, over calls and faults'],
  ['step', 's', 'Run to another line, into calls', 'Go back to an earlier line, into calls'],
  ['next', 'n', 'Run to another line, over calls', 'Go back to an earlier line, over calls'],
  ['finish', 'fin', 'Run until the selected frame returns', 'Go back to the call that made the selected frame'],
  ['continue', 'c', 'Run to the Nth stop at a breakpoint, or to the end', 'Go back to the Nth stop, or to the start'],
];

function moveRequest([move, short, ...summaries]: (typeof MOVES)[number], direction: Direction): Request {
  const isForwards = direction === 'forwards';
  return {
    names: isForwards ? [move, short] : [`reverse-${move}`, `r${short}`],
    operands: move === 'finish' ? '' : '[N]',
    summary: summaries[isForwards ? 0 : 1],
    repeats: 'same',
    run(conversation, operands) {
      const { core, screen, frame } = conversation;
      const count = parseCount(operands, 1);
      const frames = move === 'finish' ? core.backtrace(frame + 2) : [];
      if (frames.length > frame + 1) {
        screen.say(
          `Run ${isForwards ? 'till exit from' : 'back to call of'} ${formatNumberedFrame(core, frames[frame], frame)}`,
        );
      }
      const style = { direction, showsInstruction: move.endsWith('i'), isBrief: move !== 'continue' };
      return moveAndReport(conversation, () => core.move(move, direction, { frame, count }), style);
    },
  };
}

export const MOVE_REQUESTS: Request[] = [
  ...MOVES.map((move) => moveRequest(move, 'forwards')),
  ...MOVES.map((move) => moveRequest(move, 'backwards')),
  {
    names: ['until', 'u', 'advance'],
    operands: '[LOCATION]',
    summary: 'Run to a location or a later line, unless the frame returns first',
    completes: 'locations',
    repeats: 'same',
    run: (conversation, location) =>
      moveAndReport(conversation, () => conversation.core.until(location, conversation.frame), { isBrief: true }),
  },
  {
    names: ['goto'],
    operands: 'N|start|end',
    summary: 'Go to an instruction count, passing all breakpoints',
    completes: ['start', 'end'],
    run(conversation, where) {
      const count = where === 'end' ? where : where === 'start' || where === 'begin' ? 0 : parseCount(where);
      return moveAndReport(conversation, () => conversation.core.goto(count), {});
    },
  },
  {
    names: ['run', 'r'],
    operands: '[LINE]',
    summary: 'Type a line at a fresh boot and continue; without one, continue from the start',
    async run(conversation, line) {
      const { core } = conversation;
      if (line === '') await core.goto(0);
      else core.type(line);
      await moveAndReport(conversation, () => core.move('continue'), {});
    },
  },
  {
    names: ['type'],
    operands: 'LINE',
    summary: 'Queue a line for a fresh boot to read',
    run: ({ core }, line) => core.type(line),
  },
  {
    names: ['trace'],
    operands: '[N]',
    summary: 'Execute N instructions, and show each with what it changed',
    repeats: 'same',
    run: (conversation, count) => trace(conversation, parseCount(count, 10)),
  },
];

interface ReportStyle {
  direction?: Direction;
  showsInstruction?: boolean;
  /** The procedure is named only if it is another. */
  isBrief?: boolean;
}

async function moveAndReport(conversation: Conversation, move: () => Promise<Stop>, style: ReportStyle): Promise<void> {
  const { core, screen } = conversation;
  const [before] = core.backtrace(1);
  const stop = await move();
  conversation.frame = 0;
  conversation.listed = undefined;
  explain(conversation, stop, style.direction);
  // Where the supervisor waits for a line or switches off is of no interest.
  if (!style.showsInstruction && (stop.reason === 'waiting' || (stop.reason === 'end' && !core.flaw))) return;

  const [frame] = core.backtrace(1);
  const title = stop.reason === 'breakpoint' ? `${titleOf(stop.trap)}, ` : '';
  const isSameCall = style.isBrief && stop.reason === 'done' && frame.identity === before.identity;
  if (!isSameCall) screen.say(title + formatFrame(core, frame, 0));
  if (frame.source) screen.say(formatSourceLine(frame.source));
  if (style.showsInstruction || !frame.source) screen.say(formatNextInstruction(core));
  if (stop.reason === 'done' && stop.value !== undefined) screen.say(`Value returned is ${stop.value}`);
  showDisplays(conversation);
}

function explain({ core, screen, isFreshBoot }: Conversation, stop: Stop, direction: Direction = 'forwards'): void {
  const at = `at instruction ${core.instructions}`;
  if (stop.reason === 'watchpoint') {
    // As in gdb, old and new are in the order in which the user meets them.
    const [old, fresh] = direction === 'forwards' ? [stop.before, stop.after] : [stop.after, stop.before];
    screen.say([`${titleOf(stop.trap)}: ${stop.trap.what}`, `Old value = ${old}`, `New value = ${fresh}`]);
  } else if (stop.reason === 'fault') {
    const { trap, fault, target } = stop;
    const reference =
      target?.segment === NULL_SEGMENT ? ', through a null pointer' : target ? `, at ${formatPlace(target)}` : '';
    screen.say(`${trap ? `${titleOf(trap)}: fault` : 'Fault'} ${fault}${reference}`);
  } else if (stop.reason === 'diverged') {
    screen.complain(stop.message);
  } else if (stop.reason === 'end') {
    screen.say(`End of the ${isFreshBoot ? 'session' : 'trace'}, ${at}.`);
  } else if (stop.reason === 'start') {
    screen.say('Start of the run: there is nothing earlier.');
  } else if (stop.reason === 'waiting') {
    screen.say(`The machine waits for a line, ${at}. "run LINE" types one.`);
  } else if (stop.reason === 'interrupted') {
    screen.say(`Interrupted ${at}.`);
  }
}

async function trace(conversation: Conversation, count: number): Promise<void> {
  const { core, screen } = conversation;
  conversation.frame = 0;
  conversation.listed = undefined;
  for (let left = count; left > 0; left--) {
    const number = core.instructions;
    const { code, fault, changes, stop } = await core.execute();
    if (stop.reason !== 'done' || conversation.isInterrupted) {
      explain(conversation, stop.reason === 'done' ? { reason: 'interrupted' } : stop);
      return;
    }
    const effects = changes.slice(0, MOST_CHANGES_SHOWN).map(({ name, value }) => `${name}=${value}`);
    if (changes.length > MOST_CHANGES_SHOWN) effects.push(`and ${changes.length - MOST_CHANGES_SHOWN} more`);
    // Its descriptors follow on the same line, so that there is one line for each instruction.
    const text = code.map((word) => word.text.replace(/ +/, word === code[0] ? '$&' : ' ')).join('; ');
    const instruction = code.length > 0 ? formatCodeWord({ ...code[0], text, comment: undefined }) : '(no instruction)';
    screen.say(`${number}  ${instruction.padEnd(52)} ${[...(fault ? [`fault ${fault}`] : []), ...effects].join('  ')}`);
  }
}
