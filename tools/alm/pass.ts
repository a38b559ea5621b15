// One pass over a program: cuts lines into labels and statements, and carries out the statements that decide
// which lines are read (include, macro, dup, ife, ine, end).

import type { SourceFile, TranslationRequest } from '../object/module.js';
import { SEGMENT_WORDS } from '../object/words.js';
import type { Assembly } from './assembly.js';
import { CALL_STATEMENTS } from './calls.js';
import { align, DIRECTIVES } from './directives.js';
import { DESCRIPTOR_STATEMENTS } from './eis.js';
import { readInRange } from './expression.js';
import { instructionNamed } from './instruction.js';
import { expandMacro, readMacroArguments } from './macro.js';
import { AlmError, Scanner, type SourceLine, SYMBOL } from './scanner.js';

const STATEMENTS = new Map(Object.entries({ ...DIRECTIVES, ...CALL_STATEMENTS, ...DESCRIPTOR_STATEMENTS }));
const MAX_NESTING = 64;
const MAX_LINES = 1_000_000;

/** Lines, and how far they have been read. */
interface Input {
  lines: SourceLine[];
  next: number;
}

/** Ends the pass, from whatever depth. */
class Stop extends Error {}

export class Pass {
  /** The lines of the main file and of include files, in the order read. */
  readonly listed = new Set<SourceLine>();
  private readonly macros = new Map<string, string>();
  /** Labels wait for the next statement, which may first move to an even word. */
  private waitingLabels: { name: string; scanner: Scanner; position: number }[] = [];
  private macroCalls = 0;
  private linesRead = 0;
  private depth = 0;

  constructor(
    private readonly assembly: Assembly,
    private readonly readInclude: TranslationRequest['readInclude'],
  ) {}

  run(source: SourceFile): void {
    try {
      this.readLines(linesOf(source));
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
    }
    this.defineLabels();
    if (this.assembly.awaitedDescriptors.length > 0)
      this.assembly.report('The last instruction lacks a descriptor.', 0);
  }

  private readLines(lines: SourceLine[]): void {
    const outer = this.assembly.scanner;
    if (this.depth >= MAX_NESTING) this.giveUp(`Macros and include files can be nested ${MAX_NESTING} deep.`);
    this.depth++;
    const input = { lines, next: 0 };
    while (input.next < lines.length) this.readLine(input);
    if (--this.depth > 0) this.assembly.scanner = outer;
  }

  private giveUp(message: string): never {
    this.assembly.report(message, 0);
    throw new Stop();
  }

  private take(input: Input): SourceLine {
    if (++this.linesRead > MAX_LINES) this.giveUp(`The program expands to more than ${MAX_LINES} lines.`);
    const line = input.lines[input.next++];
    if (!line.macro) this.listed.add(line);
    return line;
  }

  private readLine(input: Input): void {
    const scanner = new Scanner(this.take(input));
    this.assembly.scanner = scanner;
    try {
      do this.readStatement(input);
      while (scanner.accept(';'));
    } catch (error) {
      if (!(error instanceof AlmError)) throw error;
      this.assembly.report(error.message, error.position);
      this.assembly.awaitedDescriptors = [];
    }
  }

  /** statement = { label ":" } [ operation [ operand ] ] [ remark ] */
  private readStatement(input: Input): void {
    const { assembly } = this;
    const { scanner } = assembly;
    scanner.skipBlanks();
    const position = scanner.position;
    const name = scanner.match(SYMBOL)?.[0];
    if (name === undefined) {
      if (!scanner.atOperandEnd()) throw scanner.expected('a label or an operation');
      return;
    }
    scanner.skipBlanks();
    if (scanner.accept(':')) {
      this.waitingLabels.push({ name, scanner, position });
      this.readStatement(input);
      return;
    }
    if (name === 'its' || name === 'itp') align(assembly, 2);
    this.defineLabels();
    this.perform(name, position, input);

    // As on Multics, words after the operand are a remark. Anything else is more likely a piece of the operand.
    if (scanner.sees(/[^\s;"]/y) && /\S/.test(scanner.line.text[scanner.position - 1]))
      throw scanner.expected('the end of the operand');
    scanner.skipBlanks();
    if (scanner.sees(/[-+*/,|(=$]/y))
      throw scanner.error('An operand ends at its first blank. A comment begins with ".');
    scanner.match(/[^;"]*/y);
  }

  private defineLabels(): void {
    const { assembly } = this;
    const current = assembly.scanner;
    for (const { name, scanner, position } of this.waitingLabels) {
      assembly.scanner = scanner;
      assembly.define(name, { kind: 'label', ...assembly.location() }, position);
    }
    assembly.scanner = current;
    this.waitingLabels = [];
  }

  private perform(name: string, position: number, input: Input): void {
    const { assembly } = this;
    const body = this.macros.get(name);
    if (body !== undefined) this.callMacro(name, body, position);
    else if (name === 'macro') this.defineMacro(input);
    else if (name === 'include') this.include();
    else if (name === 'dup') this.duplicate(input);
    else if (name === 'ife' || name === 'ine') this.choose(input, name === 'ife');
    else if (name === 'end') throw new Stop();
    else {
      const instruction = STATEMENTS.has(name) ? undefined : instructionNamed(name);
      const statement = STATEMENTS.get(name) ?? instruction;
      if (!statement)
        throw assembly.scanner.error(`${name} is not an instruction, a pseudo-operation or a macro.`, position);
      if (instruction && assembly.awaitedDescriptors.length > 0) {
        assembly.report('The instruction before this one lacks a descriptor.', position);
        assembly.awaitedDescriptors = [];
      }
      statement(assembly);
    }
  }

  /** Takes the lines up to the one that closes the block, and that one too. Blocks may nest. */
  private takeBlock(input: Input, opener: RegExp, closer: RegExp, closerName: string): SourceLine[] {
    const lines: SourceLine[] = [];
    for (let open = 1; input.next < input.lines.length; ) {
      const line = this.take(input);
      lines.push(line);
      if (opener.test(line.text)) open++;
      if (closer.test(line.text) && --open === 0) return lines;
    }
    throw this.assembly.scanner.error(`There is no ${closerName} for this statement.`, 0);
  }

  private defineMacro(input: Input): void {
    const name = this.assembly.scanner.symbol();
    const closer = /(?<!&)&end\b.*/;
    const lines = this.takeBlock(input, /^\s*macro\s/, closer, '&end').map(({ text }) => text);
    lines[lines.length - 1] = lines[lines.length - 1].replace(closer, '');
    this.macros.set(name, lines.join('\n'));
  }

  private callMacro(name: string, body: string, position: number): void {
    const { scanner } = this.assembly;
    const text = expandMacro({ body, arguments: readMacroArguments(scanner), serial: ++this.macroCalls, position });
    const macro = { name, callColumn: scanner.line.macro?.callColumn ?? position };
    this.readLines(text.split('\n').map((line) => ({ ...scanner.line, text: line, macro })));
  }

  private include(): void {
    const { scanner } = this.assembly;
    const start = scanner.position;
    const name = `${scanner.symbol()}.incl.alm`;
    const file = this.readInclude(name);
    if (!file) throw scanner.error(`The include file ${name} was not found.`, start);
    this.readLines(linesOf(file));
  }

  private duplicate(input: Input): void {
    const count = readInRange(this.assembly, 'The count', 0, SEGMENT_WORDS);
    const lines = this.takeBlock(input, /^\s*(?:[\w.]+:\s*)?dup\s/, /^\s*dupend\b/, 'dupend').slice(0, -1);
    for (let done = 0; done < count; done++) this.readLines(lines);
  }

  /** ife and ine compare two texts, which is how a macro looks at its arguments. */
  private choose(input: Input, wantsEqual: boolean): void {
    const [left = '', right = ''] = readMacroArguments(this.assembly.scanner);
    const lines = this.takeBlock(input, /^\s*(?:[\w.]+:\s*)?(?:ife|ine)\s/, /^\s*ifend\b/, 'ifend').slice(0, -1);
    if ((left === right) === wantsEqual) this.readLines(lines);
  }
}

function linesOf(source: SourceFile): SourceLine[] {
  return source.text.split('\n').map((text, index) => ({ text, source, number: index + 1 }));
}
