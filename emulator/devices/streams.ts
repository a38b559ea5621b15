// Host streams: the input and outputs of a host filter, and files too large for a segment.

import type { Host, StreamKind } from './host.js';
import { lendAsBytes, type Operation, withAnswer } from './request.js';

const KINDS: StreamKind[] = ['input', 'output', 'include', 'read', 'write', 'append'];

export function streamOperations(host: Host): Operation[] {
  const open: Operation = (request) =>
    withAnswer(host.openStream(KINDS[request.value(1)], request.name), (handle) => request.setValue(1, handle));
  const read: Operation = (request) =>
    withAnswer(host.readStream(request.value(1), request.capacity), (bytes) => request.give(bytes));
  const write: Operation = (request) => host.writeStream(request.value(1), lendAsBytes(request.characters));
  const close: Operation = (request) => host.closeStream(request.value(1));
  const discard: Operation = (request) => host.discardStream(request.value(1));

  return [open, read, write, close, discard];
}
