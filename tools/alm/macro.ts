// Macros: the arguments of a call, and the text that the call stands for.

import { textToBytes } from '../host/text/decode.js';
import { AlmError, type Scanner } from './scanner.js';

const MAX_EXPANSION_CHARACTERS = 1_000_000;

/** arguments = [ argument { "," argument } ].  An argument that is wholly in parentheses loses them. */
export function readMacroArguments(scanner: Scanner): string[] {
  if (scanner.atOperandEnd()) return [];
  return scanner.list(() => {
    const start = scanner.position;
    let firstGroupEnd = -1;
    let depth = 0;
    while (depth > 0 || !(scanner.atOperandEnd() || scanner.peek() === ',')) {
      const character = scanner.peek();
      if (character === '')
        throw scanner.error('This parenthesis is not closed.', scanner.line.text.indexOf('(', start));
      scanner.position++;
      if (character === '(') depth++;
      if (character === ')' && depth > 0 && --depth === 0 && firstGroupEnd < 0) firstGroupEnd = scanner.position;
    }
    const text = scanner.line.text.slice(start, scanner.position);
    return text.startsWith('(') && firstGroupEnd === scanner.position ? text.slice(1, -1) : text;
  });
}

/** Splits at the commas that are outside parentheses. */
function elementsOf(list: string): string[] {
  if (list === '') return [];
  const elements = [''];
  let depth = 0;
  for (const character of list) {
    if (character === '(') depth++;
    if (character === ')') depth--;
    if (character === ',' && depth === 0) elements.push('');
    else elements[elements.length - 1] += character;
  }
  return elements.map((element) => element.trim().replace(/^\(([^()]*)\)$/, '$1'));
}

export interface MacroCall {
  body: string;
  arguments: string[];
  /** Differs for each call in the program. */
  serial: number;
  position: number;
}

/** The body with its `&` controls replaced: docs/alm.md lists them. */
export function expandMacro(call: MacroCall): string {
  const argument = (digits: string): string => call.arguments[Number(digits) - 1] ?? '';
  let characters = 0;
  const counted = (text: string): string => {
    characters += text.length;
    if (characters > MAX_EXPANSION_CHARACTERS) throw new AlmError('The macro makes too much text.', call.position);
    return text;
  };

  const substitute = (text: string, iteration?: { element: string; index: number }): string =>
    counted(text).replace(/&(?:\((\d+)(.*?)&\)|(\d+)|l(\d+)|(.?))/gs, (_, list, repeated, number, measured, letter) => {
      if (list !== undefined) {
        return elementsOf(argument(list))
          .map((element, index) => substitute(repeated, { element, index: index + 1 }))
          .join('');
      }
      if (number !== undefined) return counted(argument(number));
      if (measured !== undefined) return String(textToBytes(argument(measured)).length);
      if (letter === 'U') return `.._${String(call.serial).padStart(5, '0')}`;
      if (letter === 'K') return String(call.arguments.length);
      if (letter === '&') return '&';
      if (letter === 'i' && iteration) return counted(iteration.element);
      if (letter === 'x' && iteration) return String(iteration.index);
      // Anything else is left for the statement to refuse, since it may be in a comment or a string.
      return `&${letter}`;
    });
  return substitute(call.body);
}
