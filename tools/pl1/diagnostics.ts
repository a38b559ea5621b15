// Errors and warnings. A pass throws CompileError to give up one statement or declaration, and goes on with the next.

import type { Diagnostic, SourceFile } from '../object/module.js';

export interface Position {
  source: SourceFile;
  line: number;
  column: number;
}

export class CompileError extends Error {
  /** Without a position, the error belongs to the expression or statement being translated. */
  constructor(
    message: string,
    public at?: Position,
  ) {
    super(message);
  }
}

/** Gives up a statement because of an error that has been reported already. */
export class ConsequentError extends CompileError {
  constructor() {
    super('');
  }
}

export function fail(message: string, at?: Position): never {
  throw new CompileError(message, at);
}

/** Refuses a feature of Multics PL/I that lies outside the subset. */
export function refuse(feature: string, at?: Position): never {
  fail(`${feature} is not supported`, at);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

const MOST_DIAGNOSTICS = 100;

export class Diagnostics {
  private readonly reported = new Map<string, Diagnostic>();
  hasErrors = false;

  /** `latest` is the place that the compiler has reached, for an error that knows no better one. */
  constructor(public latest: Position) {}

  error(message: string, at: Position): void {
    this.report('error', message, at);
    this.hasErrors = true;
  }

  warn(message: string, at: Position): void {
    this.report('warning', message, at);
  }

  /** Runs `action`; if it fails, reports why and returns undefined. */
  attempt<Result>(at: Position, action: () => Result): Result | undefined {
    this.latest = at;
    try {
      return action();
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      if (!(error instanceof ConsequentError)) this.error(error.message, error.at ?? at);
      return undefined;
    }
  }

  /** In order of line within each file. */
  list(): Diagnostic[] {
    const all = [...this.reported.values()];
    const files = all.map(({ source }) => source.name);
    const order = ({ source }: Diagnostic): number => files.indexOf(source.name);
    return all.sort((a, b) => order(a) - order(b) || a.line - b.line || a.column - b.column);
  }

  private report(severity: Diagnostic['severity'], message: string, { source, line, column }: Position): void {
    const isFirstError = severity === 'error' && !this.hasErrors;
    if (this.reported.size >= MOST_DIAGNOSTICS && !isFirstError) return;
    this.reported.set(`${source.name}:${line}:${column}:${message}`, { severity, message, source, line, column });
  }
}
