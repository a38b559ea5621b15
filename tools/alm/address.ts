// The operand of an instruction: an internal, based, external or literal address, and its tag.

import type { Word } from '../object/module.js';
import { joinHalves, lowBits, lowerHalf, upperHalf } from '../object/words.js';
import type { Assembly, ExternalName } from './assembly.js';
import { type Literal, readLiteral } from './constants.js';
import { readExpression, readField } from './expression.js';
import { POINTER_FLAG, TAG } from './notation.js';
import { readPointerRegister, readTag } from './registers.js';
import { SYMBOL } from './scanner.js';

export interface Address {
  /** The pointer register that `offset` counts from, if any. */
  pointer?: number;
  offset: number;
  tag: number;
  /** Where it begins in the line. */
  position?: number;
}

const LINKAGE_POINTER = 4;
export const STACK_POINTER = 6;
const IMPLIED_POINTERS = { text: undefined, linkage: LINKAGE_POINTER, stack: STACK_POINTER };

const isDirect = (tag: number): boolean => tag === TAG.du || tag === TAG.dl;

/**
 * address = [ "=" literal | external | [ pointer-register "|" ] expression ] [ "," tag ]
 *
 * Where a comma brings something else than a tag, `tagged` is false.
 */
export function readAddress(assembly: Assembly, tagged = true): Address {
  const { scanner } = assembly;
  const { position } = scanner;
  const readOptionalTag = (): number => (tagged && scanner.acceptComma() ? readTag(assembly) : 0);

  if (scanner.accept('=')) {
    const literal = readLiteral(assembly);
    const tag = readOptionalTag();
    return {
      offset: isDirect(tag) ? directValue(assembly, literal, position) : assembly.literal(literal.words),
      tag,
      position,
    };
  }
  const external = readExternalName(assembly);
  if (external) {
    if (!tagged)
      throw scanner.error('An external name needs a tag to follow its link, and there is none here.', position);
    return { ...throughLink(assembly, { ...external, tag: readOptionalTag() }, position), position };
  }

  const pointer = scanner.sees(/[\w.]+\|/y) ? readPointerRegister(assembly) : undefined;
  if (pointer !== undefined) scanner.expect('|');
  const isEmpty = scanner.atOperandEnd() || scanner.peek() === ',';
  const { number, base } = isEmpty ? { number: 0, base: undefined } : readExpression(assembly);
  const tag = readOptionalTag();
  const implied = base === undefined || isDirect(tag) ? undefined : IMPLIED_POINTERS[base];
  return { pointer: pointer ?? implied, offset: number, tag, position };
}

function directValue(assembly: Assembly, { words, isText }: Literal, position: number): number {
  const [word] = words;
  const [taken, left] = isText ? [upperHalf(word), lowerHalf(word)] : [lowerHalf(word), upperHalf(word)];
  if (words.length > 1 || (left !== 0 && left !== 0o777777)) {
    assembly.report('With du or dl, a literal must fit in 18 bits.', position);
  }
  return taken;
}

/** external = ( segment "$" [ entry ] | "<" segment ">|[" entry "]" | segref-name ) [ addend ] | "<" segment ">|" word */
export function readExternalName(assembly: Assembly): ExternalName | undefined {
  const { scanner } = assembly;
  const withAddend = (segment: string, entry: string, hasAddend = scanner.sees(/[-+]/y)): ExternalName => ({
    segment,
    entry,
    addend: hasAddend ? readField(assembly, 'An offset', 18) : 0,
    tag: 0,
  });

  if (scanner.peek() === '<') {
    const found = scanner.match(/<([^\s<>*]+)>\|(?:\[([^\s\]]+)\])?/y);
    if (!found) throw scanner.error('An external name is written <segment>|[entry] or segment$entry.');
    return found[2] === undefined ? withAddend(found[1], '', true) : withAddend(found[1], found[2]);
  }
  const start = scanner.position;
  const name = scanner.match(SYMBOL)?.[0];
  if (name !== undefined && scanner.accept('$')) return withAddend(name, scanner.match(/[\w.]*/y)?.[0] ?? '');
  const segment = name === undefined ? undefined : assembly.lookUp(name)?.segment;
  if (name !== undefined && segment !== undefined) return withAddend(segment, name);
  scanner.position = start;
  return undefined;
}

/** A register is held while the link is followed. Any other tag has to act afterwards, so it goes in the link. */
function throughLink(assembly: Assembly, external: ExternalName, position: number): Address {
  if (isDirect(external.tag)) assembly.report('An external name cannot take du or dl.', position);
  const holdsRegister = external.tag !== 0 && (external.tag & TAG.classMask) === 0;
  return {
    pointer: LINKAGE_POINTER,
    offset: assembly.link(holdsRegister ? { ...external, tag: 0 } : external),
    tag: holdsRegister ? TAG.indirectRegister + external.tag : TAG.registerIndirect,
  };
}

/** Bits 0-17 of an instruction or a descriptor. */
export function addressField(assembly: Assembly, { pointer, offset, position = 0 }: Address): number {
  if (pointer === undefined) {
    if (offset < -(2 ** 18) || offset >= 2 ** 18) assembly.report(`${offset} does not fit in 18 bits.`, position);
    return lowBits(offset, 18);
  }
  if (offset < -(2 ** 14) || offset >= 2 ** 14) {
    assembly.report(`An offset from a pointer register must be from -16384 to 16383, not ${offset}.`, position);
  }
  return pointer * 2 ** 15 + lowBits(offset, 15);
}

/** A word with an address, the pointer flag and a tag, and nothing in bits 18-28. */
export function addressWord(assembly: Assembly, address: Address): Word {
  return joinHalves(addressField(assembly, address), (address.pointer === undefined ? 0 : POINTER_FLAG) + address.tag);
}
