import { describe, expect, test } from 'vitest';
import { reports, translation } from './support.js';

const DECLARATIONS = 'dcl (i, j) fixed bin, a (3) fixed bin, p ptr, s char (4), f entry (ptr) returns (ptr);';

/** The first lines of the reports on these statements, which start on line 3. */
function headings(statements: string): string[] {
  const all = reports(`sample: proc;\n${DECLARATIONS}\n${statements}\nend sample;\n`);
  return all.map((report) => report.split('\n')[0].replace('sample.pl1:', ''));
}

test('an error shows its file, line and column, the source line and a caret', () => {
  expect(reports('sample: proc;\n\tdcl i fixed bin;\n\ti = (i + ;\nend;')).toEqual([
    'sample.pl1:3:11: error: expected an expression, but found ";"\n\ti = (i + ;\n\t         ^',
  ]);
});

test('an error in an include file is placed in that file', () => {
  const [report] = reports('sample: proc;\n%include part;\nend;', { 'part.incl.pl1': '\ndcl x float;' });
  expect(report).toMatch(/^part\.incl\.pl1:2:7: error: /);
});

test('one run reports errors of syntax, of declaration and of type, in order of line', () => {
  expect(headings('i = p;\ndcl b fixed char;\nj = 1 +;\ncall f (p);\ngoto nowhere;')).toEqual([
    '3:5: error: a number is needed here, but this is a pointer',
    '4:5: error: the attributes fixed and character conflict',
    '5:8: error: expected an expression, but found ";"',
    '6:6: error: f is a function, so it cannot be called by a call statement',
    '7:6: error: nowhere is not declared',
  ]);
});

test.each([
  ['a refused declaration', 'dcl x float; x = 1; i = x + 1;'],
  ['a refused member', 'dcl 1 r, 2 x float, 2 y fixed bin; r.y = 1; i = y;'],
  ['the test of an if', 'if i = then do; j = 1; end; else j = 2;'],
  ['the test before a labelled group', 'if i = then inner: do; j = 1; end inner;'],
  ['the heading of a loop', 'do i = 1 to; j = 1; end;'],
  ['a missing include file', '%include absent; i = from_there;'],
])('%s causes no further errors', (_, statements) => {
  expect(headings(statements)).toHaveLength(1);
});

describe('what lies outside the subset is refused by name', () => {
  test.each([
    ['dcl x float bin (27);', 'the attribute float'],
    ['dcl x fixed dec (5);', 'the attribute decimal'],
    ['dcl x pic "999";', 'the attribute picture'],
    ['dcl x file;', 'the attribute file'],
    ['dcl x fixed bin ctl;', 'the attribute controlled'],
    ['dcl x offset;', 'the attribute offset'],
    ['dcl x fixed bin (35, 18);', 'a scale factor'],
    ['i = 1e3;', 'the float constant 1e3'],
    ['i = 2.5;', 'the scaled decimal constant 2.5'],
    ['i = sqrt (j);', 'the built-in function sqrt'],
    ['i = float (j);', 'the built-in function float'],
    ['put skip list (i);', 'the put statement'],
    ['get list (i);', 'the get statement'],
    ['read file (f) into (s);', 'the read statement'],
    ['on endfile (sysin) i = 0;', 'the file condition endfile'],
    ['default (fixed) precision (21);', 'the default statement'],
    ['i = j / (i / 2);', 'division by a fraction'],
  ])('%s', (statement, feature) => {
    const [heading, ...others] = headings(statement);
    expect([heading.replace(/^3:\d+: /, ''), ...others]).toEqual([`error: ${feature} is not supported`]);
  });
});

test.each([
  ['i = j + missing;', 'missing is not declared'],
  ['dcl i char (1);', 'i is declared twice in this block'],
  ['a (1, 2) = 0;', 'a has 1 dimension, but is given 2 subscripts'],
  ['p = f (p, p);', 'f takes 1 argument, but is given 2'],
  ['s = substr (s);', 'substr takes at least 2 arguments, but is given 1'],
  ['i = a;', 'a number is needed here, but this is an array'],
  ['i = a + 1;', 'a number is needed here, but this is an array'],
  ['dcl b (4) fixed bin; a = b + 1;', 'a and b differ in their number of elements'],
  ['s = i / j;', 'a character string is needed here, but this is a fraction (divide gives a whole quotient)'],
  ['dcl 1 q, 2 x bit, 1 r, 2 x bit; x = "1"b;', 'x is ambiguous: it could be q.x or r.x'],
  ['dcl x char (length (x)); x = s;', 'an extent of x depends on itself'],
  ['dcl x bit based; x = "1"b;', 'x is based, and needs a pointer: write p -> x, or declare it based (p)'],
  ['dcl K bit static options (constant) init ("1"b); K = "0"b;', 'K is a constant, and cannot be changed'],
  ['dcl K char static options (constant) init ("k"), d char def K; d = s;', 'd is a constant, and cannot be changed'],
  ['dcl x (300000) fixed bin; x = 0;', 'x is larger than a segment'],
  ['dcl x fixed bin (72);', 'the precision must be from 1 to 71'],
  ['return (1);', 'sample has no returns attribute, so it cannot return a value'],
  ['f (p);', 'f does not begin a statement; is "call" missing?'],
  ['DCL X;', 'DCL does not begin a statement; keywords are in lower case'],
  ["s = 'i';", 'the character "\'" has no meaning here: a string stands between double quotes'],
  ['s = "12"b;', '"2" is not a digit of base 2'],
  [`i = ${'('.repeat(300)}1${')'.repeat(300)};`, 'this is nested more than 250 deep'],
])('the mistake in %.60s is explained', (statements, message) => {
  expect(headings(statements).map((heading) => heading.replace(/^3:\d+: /, ''))).toEqual([`error: ${message}`]);
});

test.each([
  ['n = 1;', 'n is not declared, so it is taken to be fixed binary (17)'],
  ['dcl x bit based (q); q = p; x = "1"b;', 'q is not declared, so it is taken to be a pointer'],
  ['call ioa_ ("hello");', 'ioa_ is not declared, so it is taken to be an external entry'],
  ['call g (1); g: proc (n); i = n; end;', 'n is not declared, so it is taken to be fixed binary (17)'],
  ['a (4) = 0;', 'this subscript is outside the bounds of a'],
  ['s = substr (s, 6);', 'the length of this substr is negative'],
  ['do;', '"end sample" also closes the do on line 3'],
])('%s compiles with a warning', (statements, message) => {
  const { module, diagnostics } = translation(`sample: proc;\n${DECLARATIONS}\n${statements}\nend sample;`);
  expect(diagnostics).toMatchObject([{ severity: 'warning', message }]);
  expect(module).toBeDefined();
});

test('a file that is not PL/I gets at most 100 errors', () => {
  expect(reports('#?@\n'.repeat(1000))).toHaveLength(100);
});
