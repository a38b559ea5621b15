// The registers as plain data, and what an instruction has changed in them and in memory.

import { BLOCK_WORDS } from '../../emulator/memory.js';
import { type BlockTable, ZERO_BLOCK } from '../../emulator/trace/memory-mirror.js';
import type { Cpu } from '../../microcode/cpu.js';
import { INDICATOR } from '../../microcode/registers.js';
import { SEGMENT_NUMBERS } from '../image/layout.js';
import { charactersToWords, octal } from '../object/words.js';
import type { NamedValue, Place, Registers } from './api.js';
import { formatPlace, type GuestMemory } from './guest-memory.js';

/** Changed words in a row are told together, and past so many only counted. */
const MOST_WORDS_SHOWN = 4;

export function readRegisters({ a, q, x, pr, indicators, ring }: Cpu, ic: Place): Registers {
  const isOn = ([, bit]: [string, unknown]): boolean =>
    typeof bit === 'number' && bit !== INDICATOR.notBarMode && (indicators & bit) !== 0;
  return {
    a,
    q,
    x: [...x],
    pr: pr.map(({ ring, segment, word, bit }) => ({ ring, segment, offset: word, bit })),
    indicators: Object.entries(INDICATOR)
      .filter(isOn)
      .map(([name]) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)),
    ring,
    ic,
  };
}

/** All but the instruction counter, in octal. */
export function nameRegisters({ a, q, x, pr, indicators, ring }: Registers): NamedValue[] {
  return [
    { name: 'a', value: octal(a, 12) },
    { name: 'q', value: octal(q, 12) },
    ...x.map((value, index) => ({ name: `x${index}`, value: octal(value, 6) })),
    ...pr.map((each, index) => ({
      name: `pr${index}`,
      value: `${formatPlace(each)}${each.bit ? `(${each.bit})` : ''}`,
    })),
    { name: 'indicators', value: indicators.join(',') || 'none' },
    { name: 'ring', value: `${ring}` },
  ];
}

export function registerChanges(before: Registers, after: Registers): NamedValue[] {
  const old = nameRegisters(before);
  return nameRegisters(after).filter(({ value }, index) => value !== old[index].value);
}

export function memoryChanges(before: BlockTable, after: BlockTable, memory: GuestMemory): NamedValue[] {
  const runs: { address: number; words: number[] }[] = [];
  const written = [...after].filter(([number, block]) => block !== before.get(number));
  for (const [number, block] of written.sort(([one], [other]) => one - other)) {
    const old = charactersToWords(before.get(number) ?? ZERO_BLOCK);
    for (const [index, word] of charactersToWords(block).entries()) {
      if (word === old[index]) continue;
      const [address, last] = [number * BLOCK_WORDS + index, runs.at(-1)];
      if (last && last.address + last.words.length === address) last.words.push(word);
      else runs.push({ address, words: [word] });
    }
  }
  return runs.map(({ address, words }) => {
    const shown = words.slice(0, MOST_WORDS_SHOWN).map((word) => octal(word, 12));
    const more = words.length > MOST_WORDS_SHOWN ? [`... (${words.length} words)`] : [];
    return { name: nameAddress(address, memory), value: [...shown, ...more].join(' ') };
  });
}

function nameAddress(address: number, memory: GuestMemory): string {
  for (let segment = 0; segment < SEGMENT_NUMBERS; segment++) {
    const offset = address - (memory.addressOf({ segment, offset: 0 }) ?? address + 1);
    if (memory.addressOf({ segment, offset }) === address) return formatPlace({ segment, offset });
  }
  return `absolute ${octal(address)}`;
}
