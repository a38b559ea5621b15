// Counts instructions by procedure. A short stretch is followed instruction by instruction, and a long one is
// sampled at counts that depend only on its ends, so a profile is the same every time.

import type { Timeline } from '../../emulator/trace/timeline.js';
import type { CallNode, Profile } from './api.js';
import type { Navigator } from './navigator.js';
import type { Activation, Stack } from './stack.js';

const MOST_FOLLOWED = 1_000_000;
const SAMPLES = 20_000;
/** A deeper stack is counted as if its outer frames were not there. */
const DEEPEST = 200;
/** Steps by the golden ratio spread the samples so that no loop keeps time with them. */
const GOLDEN_FRACTION = (Math.sqrt(5) - 1) / 2;

const newNode = (name: string): CallNode => ({ name, self: 0, lines: new Map(), children: new Map() });

/** Runs from the present to a count. */
export async function takeProfile(
  timeline: Timeline,
  navigator: Navigator,
  stack: Stack,
  to: number,
): Promise<Profile> {
  const from = timeline.position;
  const period = to - from <= MOST_FOLLOWED ? 1 : Math.ceil((to - from) / SAMPLES);
  const root = newNode('(root)');
  const samples: Profile['samples'] = [];
  const { cpu } = timeline.machine;
  let running: { node: CallNode; top: Activation; frame: number } | undefined;
  let index = 0;
  const due = (): number => Math.min(to, from + Math.floor((index + ((index * GOLDEN_FRACTION) % 1)) * period));

  const sample = (): boolean => {
    for (; due() <= timeline.position && from + index * period < to; index++) {
      const { segment, offset } = stack.place;
      const { top, frame } = running ?? {};
      const isSameCall =
        period === 1 &&
        top?.routine &&
        top.place.segment === segment &&
        frame === cpu.pr[6].word &&
        top.program?.routineAt(offset) === top.routine;
      if (!running || !isSameCall) running = { node: nodeOf(root, stack), top: stack.top, frame: cpu.pr[6].word };
      const { node } = running;
      const instructions = Math.min(period, to - from - index * period);
      const source = running.top.program?.sourceAt(offset);
      const line = source ? `${source.file}:${source.line}` : '';
      node.self += instructions;
      node.lines.set(line, (node.lines.get(line) ?? 0) + instructions);
      const last = samples.at(-1);
      if (last?.node === node) last.instructions += instructions;
      else samples.push({ node, instructions });
    }
    return false;
  };
  sample();
  const stop = await navigator.run(to, sample, due);
  return { root, period, samples, stop };
}

function nodeOf(root: CallNode, stack: Stack): CallNode {
  const path: Activation[] = [];
  for (const activation of stack.activations()) if (path.push(activation) === DEEPEST) break;
  return path.reduceRight((parent, activation) => {
    const name = stack.nameOf(activation);
    let node = parent.children.get(name);
    if (!node) {
      const source = activation.program?.sourceAt(stack.entryOf(activation)?.offset ?? activation.offset);
      node = { ...newNode(name), source };
      parent.children.set(name, node);
    }
    return node;
  }, root);
}
