// Keeps a volume to one process. Node has no file locks, so the lock is a folder beside the volume.
//
// Each claimant makes a file there, named for its process, and only then looks for others. Two claimants can
// both give way, and try again, but both cannot stay. The claim of a process that has died counts for nothing.

import { mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, UserError } from '../errors.js';
import { sleep } from '../stdio.js';

const ATTEMPTS = 5;
const LONGEST_PAUSE_MILLISECONDS = 40;
const CLAIM_NAME = /^([1-9][0-9]*)-([0-9]*)$/;

export class VolumeLock {
  /** Where the holder may build a new volume file, on the same file system as the old. */
  readonly draft: string;
  private readonly folder: string;
  private readonly claim = `${process.pid}-${processStatus(process.pid)?.startTime ?? ''}`;

  /** Throws a UserError if the volume is in use. `name` is for that message. */
  constructor(volumePath: string, name: string) {
    this.folder = `${volumePath}.lock`;
    this.draft = join(this.folder, 'draft');
    for (let attempt = 1; ; attempt++) {
      try {
        const holder = this.tryClaim();
        if (holder === undefined) break;
        if (attempt === ATTEMPTS) throw new UserError(`${name}: the volume is in use by process ${holder}`);
      } catch (error) {
        // The last holder may have removed the folder just after it was found.
        if (errorCode(error) !== 'ENOENT' || attempt === ATTEMPTS) throw error;
      }
      sleep(Math.random() * LONGEST_PAUSE_MILLISECONDS);
    }
    rmSync(this.draft, { force: true });
  }

  release(): void {
    try {
      rmSync(join(this.folder, this.claim));
      rmdirSync(this.folder);
    } catch {
      // Another claimant is in the folder, or it has gone. Neither harms the volume.
    }
  }

  /** Answers the process that is in the way, if there is one. */
  private tryClaim(): number | undefined {
    createIfAbsent(() => mkdirSync(this.folder));
    if (!createIfAbsent(() => writeFileSync(join(this.folder, this.claim), '', { flag: 'wx' }))) return process.pid;
    for (const claim of readdirSync(this.folder)) {
      const [, pid, startTime] = CLAIM_NAME.exec(claim) ?? [];
      if (pid === undefined || claim === this.claim) continue;
      if (isRunning(Number(pid), startTime)) {
        this.release();
        return Number(pid);
      }
      rmSync(join(this.folder, claim), { force: true });
    }
    return undefined;
  }
}

function createIfAbsent(create: () => void): boolean {
  try {
    create();
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

function isRunning(pid: number, startTime: string): boolean {
  const status = processStatus(pid);
  if (status) return !status.isZombie && status.startTime === startTime;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Where there is a /proc, it tells a killed process that nobody has waited for, and a number that was used again. */
function processStatus(pid: number): { isZombie: boolean; startTime: string } | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const afterName = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return { isZombie: afterName[0] === 'Z', startTime: afterName[19] };
  } catch {
    return undefined;
  }
}
