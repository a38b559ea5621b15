/**
 * The first tier's handlers: a function for each opcode, made by the opcode's own translator. It is given the tag, and
 * finds its address already formed in TPR.
 */

import { decode } from '../../../microcode/execute.js';
import { OPCODES, type Opcode } from '../../../microcode/opcodes.js';
import { REGISTER } from '../../../microcode/tags.js';
import { END, I32, i32, i64, Locals, open, result, type Value } from '../../../microcode/wasm/code.js';
import type { FunctionDefinition } from '../../../microcode/wasm/encode.js';
import { BlockBuilder } from '../block.js';
import { CODE_SEGMENT, IC, storeCell, TPR } from '../cells.js';
import { Frame } from '../frame.js';
import type { Address } from '../operands.js';
import type { Instruction } from '../source.js';
import { TRANSLATORS } from '../translators.js';

/** What a handler returns. One that is refused has changed nothing; one that transfers has stored the new place. */
export enum OUTCOME {
  done,
  transferred,
  refused,
}

class HandlerBuilder extends BlockBuilder {
  override get ic(): Value {
    return this.get(IC);
  }

  override get segment(): Value {
    return this.get(CODE_SEGMENT);
  }

  override formedAddress(): Address {
    const [ring, segment, bit, index] = [TPR.ring, TPR.segment, TPR.bit, TPR.word].map((cell) => this.get(cell));
    return { origin: { kind: 'pair', ring, segment, bit }, offset: 0, index, isExact: true };
  }
}

/** A bit for each tag that is left to the microcode. */
function refusedTags({ code, operand }: Opcode): bigint {
  const illegalTags = Array.from(decode(code)?.illegalTags ?? []);
  if (operand !== 'read') illegalTags[REGISTER.du] = illegalTags[REGISTER.dl] = 1;
  return illegalTags.reduce((mask, isIllegal, tag) => mask | (BigInt(isIllegal) << BigInt(tag)), 0n);
}

function defineHandler(opcode: Opcode): FunctionDefinition {
  const frame = new Frame(undefined);
  const [tag] = frame.locals.parameters;
  // Its translator sees an instruction with nothing in it but the opcode.
  const instruction = { opcode, tag: 0, code: {} } as Instruction;
  const builder = new HandlerBuilder(frame, { site: 0, instructions: [instruction], inLine: 1, isEntry: true }, false);
  builder.bailIf(i32.and(i32.wrap(i64.shrU(refusedTags(opcode), i64.extendU(tag.get))), 1));
  builder.translate(0, TRANSLATORS[opcode.family]);
  builder.finish();
  const body = [
    [open(frame.stops.label, I32), open(frame.lookUp), builder.code, result(OUTCOME.done), END],
    [storeCell(CODE_SEGMENT, frame.targetSegment.get), storeCell(IC, frame.targetIc.get)],
    [result(OUTCOME.transferred), END, result(OUTCOME.refused)],
  ];
  return { locals: frame.locals, body };
}

/** The instructions that make a meaning of their own of the address field or the tag have no handler. */
function hasHandler({ family, code, hasTag, illegalModifiers }: Opcode): boolean {
  return family in TRANSLATORS && decode(code) !== undefined && hasTag && !illegalModifiers.includes('ri');
}

/** By bits 18-27 of an instruction. */
export function defineHandlers(): FunctionDefinition[] {
  const refusal = { locals: new Locals(1), body: result(OUTCOME.refused) };
  const handlers = new Array<FunctionDefinition>(1024).fill(refusal);
  for (const opcode of OPCODES.filter(hasHandler)) handlers[opcode.code] = defineHandler(opcode);
  return handlers;
}
