// What can go wrong on the host, put in a user's words.

import { getSystemErrorMap } from 'node:util';
import type { Failure } from '../../emulator/devices/host.js';

/** A wrong call or an unusable file. The message is one line that names the cause and the place. */
export class UserError extends Error {
  /** The exit status of the `mx645` command. */
  readonly status: number;

  constructor(message: string, status = 2) {
    super(message);
    this.status = status;
  }
}

/** A request of the guest's that the host will not carry out. */
export class Refusal extends UserError {
  constructor(
    readonly problem: Failure['problem'],
    message: string,
  ) {
    super(message);
  }
}

/** Whoever read the output has gone, so there is nothing left to do or say. */
export class ClosedPipe extends Error {}

const PROBLEMS: Record<string, Failure['problem']> = {
  ENOENT: 'not-found',
  ENOTDIR: 'not-found',
  EEXIST: 'exists',
  ENOTEMPTY: 'not-empty',
  EACCES: 'denied',
  EPERM: 'denied',
  EROFS: 'denied',
  EFBIG: 'no-space',
  ENOSPC: 'no-space',
  EDQUOT: 'no-space',
};

/** The operating system's name for an error, such as ENOENT. */
export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** "notes.txt: no such file or directory". An error that is not about a file is thrown again. */
export function describeError(place: string, error: unknown): string {
  if (error instanceof UserError) return error.message;
  const code = errorCode(error);
  if (code === undefined) throw error;
  if (code === 'EISDIR') return `${place}: is a directory`;
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return `${place}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`;
}

/** Runs a file operation, and throws a UserError about `place` if it fails. */
export function onFile<Result>(place: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    throw new UserError(describeError(place, error));
  }
}

/** Runs a file operation for the guest, which gets a Failure about `place` if it fails. */
export function orFailure<Result>(place: string, operation: () => Result): Result | Failure {
  try {
    return operation();
  } catch (error) {
    const problem = error instanceof Refusal ? error.problem : (PROBLEMS[errorCode(error) ?? ''] ?? 'failed');
    return { problem, message: describeError(place, error) };
  }
}
