import { describe, expect, test } from 'vitest';
import { disassemble } from '../../../tools/alm/disassemble.js';
import { formatDiagnostic } from '../../../tools/object/diagnostic.js';
import { assemble, SAMPLE, translation, wordsOf } from './support.js';

describe('statements assemble to their words', () => {
  test.each([
    ['lda 5', '000005235000'],
    ['lda -1,dl', '777777235007'],
    ['ldx3 pr6|-2,au', '677776223101'],
    ['eppbp ap|2,*', '000002352120'],
    ['spribb sp|40', '600050253500'],
    ['lda 0,1; lda 0,x1*; lda 0,*7; lda 0,*n', '000000235011 000000235031 000000235077 000000235060'],
    ['equ counter,3; lda 0,counter*', '000000235033'],
    ['lda 0,sc; arg 0,f2', '000000235052 000000000046'],
    ['tra *+2; tra -1,ic', '000002710000 777777710004'],
    ['stba pr1|0,70', '100000551170'],
    ['a9bd pr2|0,al; a9bdx pr2|0,al', '200000500505 200000500405'],
    ['inhibit on; nop; inhibit off; nop', '000000011200 000000011000'],
    ['rpt 10,1,tze', '024300520201'],
    ['lda =5; ldq =5', '000002235000 000002236000 000000000005'],
    ['ldaq =its(-1,1)', '000002237000 000000000000 077777000043 000001000000'],
    ['lda =-1,dl; lda =aab,du; lda =o17,du', '777777235007 141142235003 000017235003'],
    ['lda =3a; ",x1', '000001235011 073040042000'],
    ['lda =v18/1,18/2,x1', '000001235011 000001000002'],
    ['dec 1,-2, 1b17,-1b17', '000000000001 777777777776 000001000000 777777000000'],
    ['oct 777,17*/3,5-4', '000000000777 000000000014 000000000001'],
    ['dec 2+3*4,(2+3)*4,-7/2', '000000000016 000000000024 777777777775'],
    ['zero 1,-1; zero ,2; zero', '000001777777 000000000002 000000000000'],
    ['vfd 1/1,o8/377,a18/ab,18/-1', '777141142777 777000000000'],
    ['aci "a""b;"', '141042142073'],
    ['aci /é/,5', '303251040040 040000000000'],
    ['acc "abcd"', '004141142143 144000000000'],
    ['nop; p: itp bp,4,*; arg p', '000000011000 000000011003 200000000041 000004000020 000002000000'],
    ['odd; bss x,1; org 3; arg x', '000000011003 000000000000 000000000000 000001000000'],
    ['set n,1; dec n; set n,n+1; dec n', '000000000001 000000000002'],
    ['dec a; equ a,b+1; equ b,c+1; c: null', '000000000003'],
    ['temp a; tempd b(2); temp8 c; arg a; arg b; lda c,du', '600050000100 600052000100 000060235003'],
    ['use b; dec 2; use a; dec 1; use; dec 0; join /text/a,b', '000000000000 000000000001 000000000002'],
    ['nop 0 a remark; nop " not; this\nend\nnop', '000000011000 000000011000'],
    ['mlr (pr,rl,x1),(pr),fill(040); desc9a pr2|0,x2; desc9a pr3|8(5),96', '040100100551 200000000012 300011200140'],
    ['tct (pr,rl,ql); desc9a pr3|8,al; arg 128; arg pr3|5', '000000164546 300010000005 000200000000 300005000100'],
    ['csl (),(),fill(1),bool(03),enablefault; descb 0(11),4; descb 1,4', '403400060400 000000220004 000001000004'],
    ['btd (),(); desc9a 0,4; desc4ls 1(3),5,-1', '000000301400 000000000004 000001357705'],
    ['desc6a 0(7),a', '000001120005'],
  ])('%s', (source, words) => expect(wordsOf(source)).toBe(words));
});

test('bytes that are not UTF-8 pass into a string unchanged', () => {
  expect(wordsOf('aci "\udce9"')).toBe('351000000000');
});

describe('macros', () => {
  test('arguments, lengths, unique names and iteration are substituted', () => {
    const source = 'macro m\n&U: dec &K,&l2\n&(3 zero &x,&i\n&) arg &U\n&end\nm a,(b, "c";),(7,8)\nm';
    expect(assemble(source).text).toEqual([3, 7, 0o1000007, 0o2000010, 0, 0, 0, 0o5000000]);
  });

  test('ife and ine end a recursion', () => {
    const source = 'macro m\nine &1,\ndec &1\nm &2,&3\nifend\nife &1,\ndec 0\nifend\n&end\nm 1,2,3';
    expect(assemble(source).text).toEqual([1, 2, 3, 0]);
  });

  test('dup blocks nest', () => {
    expect(assemble('dup 2\ndec 9\ndup 2\ndec *\ndupend\ndupend').text).toEqual([9, 1, 2, 9, 4, 5]);
  });
});

describe('the module', () => {
  const mnemonics = (text: number[]): string[] =>
    text.map((_, offset) => disassemble((at) => text[at], offset)[0].text.replace(/ +/, ' '));

  test('an entry point follows its signature word, loads PR4 and goes to the label', () => {
    const { text, definitions } = assemble('entry go; segdef raw; raw: nop; go: short_return');
    expect(definitions).toEqual([
      { name: 'go', section: 'text', offset: 3, isEntry: true },
      { name: 'raw', section: 'text', offset: 0, isEntry: false },
    ]);
    expect(text[2]).toBe(0o200000);
    expect(mnemonics(text).slice(3)).toEqual(['epaq 0', 'lprp4 pr7|22,*au', 'tra 1']);
  });

  test('push counts the temporaries declared after it, and a large frame is touched first', () => {
    expect(mnemonics(assemble('push; temp a(9)').text)).toContain('epp3 pr2|64');
    const large = mnemonics(assemble('push 20000').text);
    expect(large).toContain('adla 19999,du');
    expect(large.indexOf('szn pr3|0,au')).toBeLessThan(large.indexOf('spri3 pr2|18'));
  });

  test('links follow static storage, on even words, and equal ones are shared', () => {
    const { text, linkage, links } = assemble(
      'lda a$b; lda <a>|[b],x1; lda a$b+3,*; lda <a>|0; aos n; use s; n: dec 7; join /link/s',
    );
    expect(mnemonics(text)).toEqual(['lda pr4|10,*', 'lda pr4|10,*x1', 'lda pr4|12,*', 'lda pr4|14,*', 'aos pr4|8']);
    expect(linkage.slice(8)).toEqual([7, 0, 0, 0, 0, 0, 0, 0]);
    expect(links).toEqual([
      { offset: 10, target: { kind: 'search', segment: 'a', entry: 'b' } },
      { offset: 12, target: { kind: 'search', segment: 'a', entry: 'b' }, addend: 3, tag: 0o20 },
      { offset: 14, target: { kind: 'search', segment: 'a', entry: '' } },
    ]);
  });

  test('the line table and the labels cover include files and temporaries', () => {
    const { name, debug } = assemble('temp t\ntop: nop; nop\ninclude part\nnop', { 'part.incl.alm': '\nnop' });
    expect(name).toBe('sample');
    expect(debug.sources.map((source) => source.name)).toEqual(['sample.alm', 'part.incl.alm']);
    expect(debug.lines).toEqual([
      { offset: 0, source: 0, line: 2 },
      { offset: 2, source: 1, line: 2 },
      { offset: 3, source: 0, line: 4 },
    ]);
    expect(debug.labels).toEqual([
      { name: 't', section: 'stack', offset: 40 },
      { name: 'top', section: 'text', offset: 0 },
    ]);
  });

  test('the listing shows words beside their lines', () => {
    const { listing } = translation(SAMPLE);
    expect(listing).toMatch(/^000012 {2}600056755100 +17 +sta +n +keep it$/m);
    expect(listing).toMatch(/^000010L 000000000007 +34 +count: +dec +7$/m);
  });
});

describe('errors', () => {
  test.each([
    ['lda nowhere', '1:5 nowhere is not defined.'],
    ['ldz 1', '1:1 ldz is not an instruction, a pseudo-operation or a macro.'],
    ['a: nop\na: nop', '2:1 a is defined twice.'],
    ['equ a,a+1', '1:7 a is not defined.'],
    ['sta 1,du', '1:5 sta cannot take the modifier du.'],
    ['lda pr1|16384', '1:5 An offset from a pointer register must be from -16384 to 16383, not 16384.'],
    ['lda 262144', '1:5 262144 does not fit in 18 bits.'],
    ['lda 0,8', '1:7 8 is not a register.'],
    ['lda 1 + 2', '1:7 An operand ends at its first blank. A comment begins with ".'],
    ['lda 1)', '1:6 Expected the end of the operand, not ")".'],
    ['lda =262144,dl', '1:5 With du or dl, a literal must fit in 18 bits.'],
    ['oct 19', '1:5 19 is not an octal number.'],
    ['dec 1.5', '1:5 Floating-point numbers are not supported.'],
    ['dec 1/0', '1:6 Division by zero.'],
    ['aci "open', '1:5 The string is not closed.'],
    ['dec 1; org 0; dec 2', '1:1 An earlier statement filled this word.'],
    ['mlr (),()\ndesc9a pr1|0,1\ndesc9a 0,1', '2:8 The address uses pr1, so its modification field needs pr.'],
    ['mlr (),()\ndesc9a 0,x1\ndesc9a 0,1', '2:10 The length is in a register, so the modification field needs rl.'],
    ['mlr (),()\ndesc9a 0,1\nnop', '3:1 The instruction before this one lacks a descriptor.'],
    ['include absent', '1:9 The include file absent.incl.alm was not found.'],
    ['macro m\nnop', '1:1 There is no &end for this statement.'],
    ['macro m\nlda &1\n&end\n  m oops', '4:3 oops is not defined. In macro m: lda oops'],
    ['macro m\nm\nm\n&end\nm', '5:1 Macros and include files can be nested 64 deep. In macro m: m'],
    ['bss ,last+1\nlast: nop', '1:1 The symbols do not settle: a size or a location depends on itself.'],
    ['bss ,261120\nnop', '2:1 A segment holds 261120 words.'],
  ])('%j', (source, message) => {
    const { module, diagnostics } = translation(source);
    expect(diagnostics.map((item) => `${item.line}:${item.column} ${item.message}`)).toEqual([message]);
    expect(module).toBeUndefined();
  });

  test('each is shown with its line and a caret, and the first does not hide the next', () => {
    expect(translation('\tlda\t(1\n\tldq\tx').diagnostics.map(formatDiagnostic)).toEqual([
      'sample.alm:1:8: error: Expected ")" here.\n\tlda\t(1\n\t   \t  ^',
      'sample.alm:2:6: error: x is not defined.\n\tldq\tx\n\t   \t^',
    ]);
  });
});
