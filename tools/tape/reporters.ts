// The three forms of a tape report. Each gives text for its start, for each result in order, and for its end.

import { styleText } from 'node:util';
import type { DetailLine, Problem, TapeResult } from './check.js';
import { escapeFragile } from './tape.js';

export interface Reporter {
  start(count: number): string;
  tape(result: TapeResult, index: number): string;
  end(results: TapeResult[]): string;
}

type Paint = (style: 'red' | 'green' | 'bold', text: string) => string;

const NO_PAINT: Paint = (_style, text) => text;

export function failed(result: TapeResult): boolean {
  return result.problems.length > 0;
}

export function summary(results: TapeResult[]): string {
  const failures = results.filter(failed).length;
  return `${results.length - failures} passed, ${failures} failed`;
}

export function plainReporter(inColour: boolean): Reporter {
  const paint: Paint = inColour ? (format, text) => styleText(format, text, { validateStream: false }) : NO_PAINT;
  return {
    start: () => '',
    tape(result) {
      if (!failed(result)) return `${paint('green', result.updated ? 'updated' : 'ok')} ${result.path}\n`;
      return asText([`${paint('red', 'FAILED')} ${result.path}`, ...indent(explain(result, paint), '  ')]);
    },
    end: (results) => `${summary(results)}\n`,
  };
}

/** Version 13 of the Test Anything Protocol. */
export const TAP_REPORTER: Reporter = {
  start: (count) => `TAP version 13\n1..${count}\n`,
  tape(result, index) {
    const point = `ok ${index + 1} - ${escapeFragile(result.path.replace(/[\\#]/g, '\\$&'))}`;
    if (!failed(result)) return `${point}\n`;
    return asText([`not ${point}`, '  ---', '  message: |', ...indent(explain(result, NO_PAINT), '    '), '  ...']);
  },
  end: (results) => `# ${summary(results)}\n`,
};

export const JUNIT_REPORTER: Reporter = {
  start: () => '',
  tape: () => '',
  end(results) {
    const seconds = results.reduce((sum, result) => sum + result.seconds, 0);
    const totals = `tests="${results.length}" failures="${results.filter(failed).length}" time="${seconds.toFixed(3)}"`;
    return asText([
      '<?xml version="1.0" encoding="UTF-8"?>',
      `<testsuites ${totals}>`,
      `  <testsuite name="tapes" ${totals}>`,
      ...indent(results.flatMap(testCase), '    '),
      '  </testsuite>',
      '</testsuites>',
    ]);
  },
};

function testCase(result: TapeResult): string[] {
  const opening = `<testcase classname="tapes" name="${escapeXml(result.path)}" time="${result.seconds.toFixed(3)}"`;
  if (!failed(result)) return [`${opening}/>`];
  const lines = explain(result, NO_PAINT).map(escapeXml);
  return [`${opening}>`, `  <failure message="${lines[0]}">${lines.join('\n')}</failure>`, '</testcase>'];
}

function escapeXml(text: string): string {
  return escapeFragile(text)
    .replace(/[\ufffe\uffff]/g, '\ufffd')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function explain({ path, problems, trace }: TapeResult, paint: Paint): string[] {
  const lines = problems.flatMap((problem) => [
    paint('bold', heading(path, problem)),
    ...problem.detail.map((line) => showDetail(line, paint)),
  ]);
  return trace === undefined ? lines : [...lines, `The trace is in ${trace}.`];
}

function heading(path: string, { line, message }: Problem): string {
  return escapeFragile(line > 0 ? `${path}:${line}: ${message}` : message);
}

/** Shows tabs, trailing blanks and control characters, any of which may be the whole difference. */
function showDetail({ mark, text }: DetailLine, paint: Paint): string {
  const body = escapeFragile(text.slice(2)).replaceAll('\t', '→');
  const blanks = body.length - body.trimEnd().length;
  const line = `  ${mark} ${text.slice(0, 2)}${body.trimEnd()}${'·'.repeat(blanks)}`;
  return mark === ' ' ? line : paint(mark === '-' ? 'red' : 'green', line);
}

function indent(lines: string[], margin: string): string[] {
  return lines.map((line) => margin + line);
}

function asText(lines: string[]): string {
  return `${lines.join('\n')}\n`;
}
