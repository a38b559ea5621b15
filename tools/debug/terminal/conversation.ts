// A user's dealings with the debugger: carries out each request, and keeps what one leaves for the next.

import { UserError } from '../../host/errors.js';
import type { Debugger, Format, Place } from '../api.js';
import { MACHINE_REQUESTS } from './machine-requests.js';
import { MOVE_REQUESTS } from './move-requests.js';
import { PROFILE_REQUEST } from './profile-request.js';
import { choose, type Request } from './request.js';
import { type Screen, tabulate } from './screen.js';
import { SOURCE_REQUESTS, showArguments, showDisplays, showLocals } from './source-requests.js';
import { showTraps, TRAP_REQUESTS } from './trap-requests.js';

export class Conversation {
  /** The selected frame. */
  frame = 0;
  /** Where `list` and `examine` have got to. */
  listed: { file: string; first: number; last: number } | undefined;
  examined: { place: Place; modifier: string } | undefined;
  readonly displays = new Map<number, { expression: string; format?: Format }>();
  displayCount = 0;
  isOver = false;
  isInterrupted = false;
  /** What an empty line at a terminal stands for. */
  again = '';

  constructor(
    readonly core: Debugger,
    readonly screen: Screen,
    readonly isFreshBoot: boolean,
  ) {}

  /** A request that fails gets one line. */
  async perform(line: string): Promise<void> {
    const [, word, modifier = '', operands] = /^\s*([\w-]+|\S*)\s*?(?:\/(\w*))?\s*(.*?)\s*$/s.exec(line) ?? [];
    if (!word || word.startsWith('#')) return;
    this.again = '';
    this.isInterrupted = false;
    try {
      const { run, repeats } = choose(word, REQUESTS, 'request');
      await run(this, operands, modifier);
      if (repeats) this.again = repeats === 'same' ? line : word;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.screen.complain(error.message);
    }
  }

  interrupt(): void {
    this.isInterrupted = true;
    this.core.interrupt();
  }

  /** The words that could end a line, and the part of one that is there. */
  complete(line: string): [string[], string] {
    const [, first, rest] = /^\s*([\w-]*)(.*)$/s.exec(line) ?? [];
    const [begun] = /[\w$.:-]*$/.exec(rest === '' ? first : rest) ?? [''];
    const completes = rest === '' ? NAMES : REQUESTS.find(({ names }) => names.includes(first))?.completes;
    const words = typeof completes === 'string' ? this.core.names(completes, this.frame) : (completes ?? []);
    return [[...new Set(words.filter((each) => each.startsWith(begun)))].sort(), begun];
  }
}

const SUBJECTS: Pick<Request, 'names' | 'run'>[] = [
  { names: ['breakpoints', 'b', 'watchpoints'], run: showTraps },
  { names: ['locals'], run: showLocals },
  { names: ['args'], run: showArguments },
  { names: ['display'], run: showDisplays },
  {
    names: ['registers', 'r', 'all-registers'],
    run: (conversation, names) => conversation.perform(`registers ${names}`),
  },
  { names: ['segments'], run: (conversation, name) => conversation.perform(`segments ${name}`) },
  { names: ['stack', 's'], run: (conversation, count) => conversation.perform(`backtrace ${count}`) },
  { names: ['frame', 'line', 'source'], run: (conversation) => conversation.perform('frame') },
  {
    names: ['record', 'trace', 'program'],
    run: ({ core, screen }) => screen.say(`At instruction ${core.instructions} of ${core.end}.`),
  },
];

const GENERAL_REQUESTS: Request[] = [
  {
    names: ['info', 'i'],
    operands: 'SUBJECT',
    summary: 'Show breakpoints, locals, args, display, registers, segments, frame or record',
    completes: SUBJECTS.map(({ names }) => names[0]),
    run(conversation, operands) {
      const [, word, rest] = /^(\S*)\s*(.*)$/s.exec(operands) ?? [];
      if (!word) throw new UserError(`"info" needs a subject: ${SUBJECTS.map(({ names }) => names[0]).join(', ')}.`);
      return choose(word, SUBJECTS, 'subject').run(conversation, rest, '');
    },
  },
  {
    names: ['help', 'h'],
    operands: '[REQUEST]',
    summary: 'List the requests, or describe one',
    run({ screen }, name) {
      const requests = name === '' ? REQUESTS : [choose(name.split(/\s/)[0], REQUESTS, 'request')];
      const rows = requests.map(({ names: [first, ...others], operands = '', summary }) => [
        `${first} ${operands}`,
        others.length > 0 ? `${summary} (${others.join(', ')})` : summary,
      ]);
      screen.say(tabulate(rows, 'll'));
      if (name === '') screen.say('\nA LOCATION is SEGMENT$ENTRY, NAME, FILE:LINE, LINE, or SEGNO|OFFSET in octal.');
    },
  },
  {
    names: ['quit', 'q', 'exit'],
    summary: 'Leave the debugger',
    run(conversation) {
      conversation.isOver = true;
    },
  },
];

const REQUESTS = [
  ...MOVE_REQUESTS,
  ...TRAP_REQUESTS,
  ...SOURCE_REQUESTS,
  ...MACHINE_REQUESTS,
  PROFILE_REQUEST,
  ...GENERAL_REQUESTS,
];
const NAMES = REQUESTS.map(({ names }) => names[0]);
