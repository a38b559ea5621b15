// An interactive session. The machine runs in a thread of its own, so that this one always hears the keyboard.

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Keyboard } from '../host/console/keyboard.js';
import { ConsoleLink, type LineRequest } from '../host/console/link.js';
import type { Options } from './options.js';

export async function runInteractively(options: Options): Promise<number> {
  const link = new ConsoleLink();
  const worker = new Worker(new URL('./console-worker.js', import.meta.url), {
    workerData: { options, ends: link.machineEnds },
    transferList: [link.machineEnds.inputs],
  });
  const keyboard = new Keyboard(() => link.pressQuit());
  worker.on('message', async ({ prompt }: LineRequest) => {
    link.answer(link.takeQuit() ? { kind: 'quit' } : await keyboard.readLine(prompt));
  });
  try {
    const [status] = await once(worker, 'exit');
    return status;
  } finally {
    keyboard.close();
  }
}
