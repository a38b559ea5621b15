import { expect, test } from 'vitest';
import { idleDevices } from '../../../emulator/devices/devices.js';
import { type Checkpoint, Checkpoints } from '../../../emulator/trace/checkpoints.js';
import { ZERO_BLOCK } from '../../../emulator/trace/memory-mirror.js';

const checkpointAt = (count: number, block = new Uint16Array(0)) =>
  ({ count, memory: { blocks: new Map([[0, block]]), unsaved: new Set() }, devices: idleDevices() }) as Checkpoint;

test('past their budget, checkpoints stay close together near the present and the first is kept', () => {
  const budget = 50 * ZERO_BLOCK.byteLength;
  const checkpoints = new Checkpoints(budget);
  for (let count = 0; count <= 2000; count++) checkpoints.add(checkpointAt(count));

  expect(checkpoints.bytes).toBeLessThanOrEqual(budget);
  expect(checkpoints.latest(0).count).toBe(0);
  expect(checkpoints.latest(1999).count).toBeGreaterThan(1990);
  expect(checkpoints.latest(1000).count).toBeGreaterThan(800);
});

test('a block that checkpoints share is paid for once', () => {
  const checkpoints = new Checkpoints();
  for (let count = 0; count < 10; count++) checkpoints.add(checkpointAt(count, ZERO_BLOCK));
  expect(checkpoints.bytes).toBeLessThan(2 * ZERO_BLOCK.byteLength);
});
