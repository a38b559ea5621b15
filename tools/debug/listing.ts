// Disassembles code in memory, with the names of its entries, variables and links.

import { disassemble } from '../alm/disassemble.js';
import { TAG } from '../alm/notation.js';
import type { Block, Formula, Shape } from '../object/symbols.js';
import { octal } from '../object/words.js';
import type { CodeWord, Place } from './api.js';
import { FRAME, readInstruction } from './code-reader.js';
import { addWords, formatPlace, type GuestMemory } from './guest-memory.js';
import type { Program } from './program.js';
import type { Programs } from './programs.js';

/** What is shown of code that has no symbols to say where it ends. */
const DEFAULT_INSTRUCTIONS = 20;
const STACK_POINTER = 6;
const FRAME_NAMES = new Map([
  [FRAME.previous, 'prev_sp'],
  [FRAME.next, 'next_sp'],
  [FRAME.returnPointer, 'return_ptr'],
  [FRAME.linkage, 'linkage_ptr'],
  [FRAME.arguments, 'arg_ptr'],
  [FRAME.display, 'display_ptr'],
  [FRAME.flags, 'on_units'],
]);

export class Listing {
  constructor(
    private readonly memory: GuestMemory,
    private readonly programs: Programs,
  ) {}

  /** So many instructions from a place, or the whole procedure there. */
  list(start: Place, count?: number): CodeWord[] {
    const { segment } = start;
    this.memory.requireWord(start);
    const program = this.programs.at(segment);
    const routine = count === undefined ? program?.routineAt(start.offset) : undefined;
    // A signature word lies before each entry point that can be called through a pointer.
    const entries = program?.entries.filter(({ block }) => block && !block.isQuick) ?? [];
    const signatures = new Set(entries.map(({ offset }) => offset - 1));
    // The last line of an ALM program is that of its entry sequences. Its constants and tables follow.
    const isAlm = count === undefined && program?.debug.language === 'alm';
    const end = isAlm ? (program.debug.lines.at(-1)?.offset ?? 0) + 1 : Number.POSITIVE_INFINITY;
    const words: CodeWord[] = [];
    let offset = routine?.start ?? start.offset;
    for (let left = count ?? DEFAULT_INSTRUCTIONS; routine ? offset < routine.end : left > 0; left--) {
      const place = { segment, offset };
      const word = this.memory.word(place);
      if (word === undefined || (offset >= end && words.length > 0)) break;
      const signature = { place, word, text: `oct     ${octal(word, 12)}`, comment: 'signature' };
      const items = signatures.has(offset) ? [signature] : this.instruction(place, program);
      const label = program?.entries.find((entry) => entry.offset === offset)?.fullName;
      const source = program?.lineAt(offset)?.offset === offset ? program.sourceAt(offset) : undefined;
      words.push({ ...items[0], label, source }, ...items.slice(1));
      offset += items.length;
    }
    return words;
  }

  /** `segment$entry`, with an octal offset if the place is further on. */
  nameOf({ segment, offset }: Place): string | undefined {
    const program = this.programs.at(segment);
    const definition = program?.symbols.definitions.find((each) => each.section === 'text' && each.offset === offset);
    if (definition) return `${program?.name}$${definition.name}`;
    const routine = program?.routineAt(offset);
    const entry = program?.entries.findLast((each) => each.offset <= offset && each.block === routine);
    if (!entry) return routine && `${program?.name}.${routine.name}`;
    return offset === entry.offset ? entry.fullName : `${entry.fullName}+${octal(offset - entry.offset)}`;
  }

  private instruction(place: Place, program: Program | undefined): CodeWord[] {
    const { segment } = place;
    const namer = (pointer: number | undefined, offset: number): string | undefined => {
      if (pointer === undefined) {
        if (offset === 0 && readInstruction(this.memory, place)?.tag) return undefined;
        return program?.entries.find((entry) => entry.offset === offset)?.name ?? formatPlace({ segment, offset });
      }
      if (pointer === STACK_POINTER) return program && frameName(program, place.offset, offset);
      return program && this.holdsLinkage(place, pointer, program)
        ? this.linkageName(place, program, offset)
        : undefined;
    };
    const items = disassemble((offset) => this.memory.word({ segment, offset }), place.offset, namer);
    return items.map(({ offset, ...rest }) => ({ place: { segment, offset }, ...rest }));
  }

  /** Judges by the last instruction above that loads the register. */
  private holdsLinkage({ segment, offset }: Place, register: number, program: Program): boolean {
    const loads = new RegExp(`^(epp|epbp|lprp)${register}$`);
    for (let at = offset - 1; at >= (program.routineAt(offset)?.start ?? 0); at--) {
      const { mnemonic = '', address, tag } = readInstruction(this.memory, { segment, offset: at }) ?? {};
      if (loads.test(mnemonic))
        return (address === FRAME.linkage && tag === TAG.registerIndirect) || (mnemonic === 'lprp4' && tag !== 0);
    }
    return register === 4;
  }

  private linkageName({ segment, offset: code }: Place, program: Program, offset: number): string | undefined {
    const target = program.symbols.links?.find((link) => link.offset === offset)?.target;
    if (target) return target.kind === 'variable' ? target.name : `${target.segment}$${target.entry}`;
    const label = program.debug.labels?.find((each) => each.section === 'linkage' && each.offset === offset)?.name;
    const variable = variableAt(program, code, offset, (base, storage) => base !== 'frame' && storage === 'static');
    const linkage = this.programs.linkageOf(segment);
    const snapped = linkage && offset % 2 === 0 ? this.memory.pointer(addWords(linkage, offset)) : undefined;
    return label ?? variable ?? (snapped && this.nameOf(snapped));
  }
}

function frameName(program: Program, code: number, offset: number): string | undefined {
  const label = program.debug.labels?.find((each) => each.section === 'stack' && each.offset === offset)?.name;
  return FRAME_NAMES.get(offset) ?? label ?? variableAt(program, code, offset, (base) => base === 'frame');
}

/** The variable or member, among those known at some code, that starts at a word from a base. */
function variableAt(
  program: Program,
  code: number,
  offset: number,
  isBase: (base: Formula, storage: string) => boolean,
): string | undefined {
  let isSameFrame = true;
  for (let block: Block | undefined = program.blockAt(code); block; block = program.parentOf(block)) {
    for (const variable of block.variables) {
      const { address, storage } = variable;
      if (!Array.isArray(address) || address[0] !== '+' || typeof address[2] !== 'number') continue;
      if (!isBase(address[1], storage) || (storage === 'automatic' && !isSameFrame)) continue;
      const name = memberAt(variable, 36 * offset - address[2]);
      if (name) return name;
    }
    isSameFrame &&= block.parentFrame === 'frame';
  }
  return undefined;
}

function memberAt({ name, members, varying }: Shape, bits: number): string | undefined {
  if (!members) return bits === 0 || (varying && bits === 36) ? name : undefined;
  const names = members.map((each) =>
    typeof each.offset === 'number' ? memberAt(each, bits - each.offset) : undefined,
  );
  const inner = names.find((each) => each !== undefined);
  return inner && `${name}.${inner}`;
}
