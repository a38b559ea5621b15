import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OPCODES } from '../../../microcode/opcodes.js';
import { disassemble } from '../../../tools/alm/disassemble.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { assemble } from './support.js';

const disassembleText = (text: number[], nameOf?: Parameters<typeof disassemble>[2]) =>
  disassemble((offset) => text[offset], 0, nameOf);

test('a multiword instruction comes with its descriptors', () => {
  const lines = ['tct     (pr,rl,ql)', 'desc9a  pr3|8(2),al', 'arg     128', 'arg     pr3|5'];
  expect(disassembleText(assemble(lines.join('\n')).text).map(({ text }) => text)).toEqual(lines);
});

test('places are named, and numbers are not', () => {
  const nameOf = (pointer: number | undefined, offset: number) => (pointer === 4 ? 'ioa_$nnl' : `word_${offset}`);
  const show = (source: string) => disassembleText(assemble(source).text, nameOf)[0];
  expect(show('tra 5').text).toBe('tra     word_5');
  expect(show('lda 5,du').text).toBe('lda     5,du');
  expect(show('als 5').text).toBe('als     5');
  expect(show('tze 3,ic')).toMatchObject({ text: 'tze     3,ic', comment: 'word_3' });
  expect(show('call6 pr4|8,*')).toMatchObject({ text: 'call6   pr4|8,*', comment: 'ioa_$nnl' });
});

test('every opcode is shown by its own mnemonic', () => {
  for (const { mnemonic, code } of OPCODES.filter((opcode) => !/^rp[tdl]$/.test(opcode.mnemonic))) {
    expect(disassembleText([code * 0o400 + 0o100])[0].text.split(' ')[0]).toBe(mnemonic);
  }
});

test('any instruction assembles back to the same words', () => {
  const half = fc.oneof(fc.nat(0o777777), fc.nat(0o177));
  const word = fc.tuple(half, half).map(([upper, lower]) => upper * 2 ** 18 + lower);
  const opcode = fc.oneof(fc.constantFrom(...OPCODES), fc.constantFrom(...OPCODES.filter((item) => item.descriptors)));
  fc.assert(
    fc.property(opcode, half, fc.nat(0o177), fc.tuple(word, word, word), ({ code, descriptors }, upper, low, rest) => {
      const words = [upper * 2 ** 18 + code * 0o400 + low, ...rest.slice(0, descriptors)];
      const lines = disassembleText(words).map(({ text }) => text);
      expect(assemble(lines.join('\n')).text).toEqual(words);
    }),
    fuzzRuns(5000),
  );
});
