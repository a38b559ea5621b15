// Random PL/I statements, and a program of them with the output that it must print.

import { Choices, type Piece, require, type State, Undefined } from './choices.js';
import { Expressions, fits, PADDING, substringRange } from './expressions.js';
import { DECLARATIONS, elementsOf, LIKE_STRUCTURES, type Member, VARIABLES } from './variables.js';

type Statement = Piece<void>;

const STATEMENTS_BETWEEN_REPORTS = 10;
const DEPTH = 3;

/** Quick and recursive ones, with every way of returning a value. */
const FUNCTIONS = `
swap: proc (p, q); dcl (p, q, held) pointer; held = p; p = q; q = held; end;
difference: proc (a, b) returns (fixed bin (71)); dcl (a, b) fixed bin (35); return (a - b); end;
triangle: proc (n) returns (fixed bin); dcl n fixed bin; if n <= 0 then return (0); return (n + triangle (n - 1)); end;
bracketed: proc (s) returns (char (*)); dcl s char (*); return ("<" || s || ">"); end;
first_two: proc (s) returns (char (2)); dcl s char (*); return (s); end;
is_blank: proc (s) returns (bit (1)); dcl s char (*); return (s || s = ""); end;`;

function stored({ kind, size, isUnsigned, isVarying }: Member, value: bigint | string): bigint | string {
  if (typeof value === 'bigint') {
    require(!isUnsigned || value >= 0n);
    return fits(value, Math.min(size, 70));
  }
  return isVarying ? value.slice(0, size) : value.slice(0, size).padEnd(size, PADDING[kind as 'char' | 'bit']);
}

/** The based structure `remote` changes places with one that has no name. */
const POINTER_SWAP: Statement = {
  text: 'call swap (where, elsewhere);',
  meaning: (state) => {
    for (const [name, value] of [...state]) {
      if (name.startsWith('remote.')) state.set(`other ${name}`, value);
      if (name.startsWith('other ')) state.set(name.replace('other ', ''), value);
    }
  },
};

class Statements {
  private readonly expressions: Expressions;
  private procedures = 0;

  constructor(private readonly choose: Choices) {
    this.expressions = new Expressions(choose);
  }

  any(nesting: number): Statement {
    const simple = [
      () => this.assignment('fixed'),
      () => this.assignment('fixed'),
      () => this.assignment('char'),
      () => this.assignment('char'),
      () => this.assignment('bit'),
      () => this.substringAssignment(this.choose.among(['char', 'bit'] as const)),
      () =>
        this.choose.rule([
          () => this.structureAssignment(),
          () => this.arrayAssignment(),
          () => this.arraySum(),
          () => POINTER_SWAP,
        ]),
    ];
    const compound = [() => this.choice(nesting), () => this.loop(nesting), () => this.procedure(nesting)];
    return this.choose.rule(nesting > 0 ? [...simple, ...compound] : simple);
  }

  /** The target is often an operand too. */
  private assignment(kind: Member['kind']): Statement {
    const { choose, expressions } = this;
    const target = expressions.reference(kind, 1);
    const depth = choose.between(0, DEPTH);
    const value: Piece<bigint | string> =
      kind === 'fixed' ? expressions.number(depth) : expressions.string(kind, depth);
    const operator = kind === 'fixed' ? '+' : '||';
    const shape = choose.among(['plain', 'plain', 'append', 'prepend']);
    const text = {
      append: `${target.text} ${operator} ${value.text}`,
      prepend: `${value.text} ${operator} ${target.text}`,
    }[shape];
    return {
      text: `${target.text} = ${text ?? value.text};`,
      meaning: (state) => {
        const [name, given] = [target.meaning(state), value.meaning(state)];
        const [old, fresh] = [state.get(name), given] as [string, string];
        state.set(name, stored(target.member, { append: old + fresh, prepend: fresh + old }[shape] ?? given));
      },
    };
  }

  /** Half of these move part of a string over itself. */
  private substringAssignment(kind: 'char' | 'bit'): Statement {
    const { choose, expressions } = this;
    const target = expressions.reference(kind, 1);
    const [start, length, from] = [1, 0, 1].map((low) => expressions.small(low, 4, 1));
    const value = choose.between(0, 1) ? expressions.string(kind, DEPTH - 1) : undefined;
    const source = value?.text ?? `substr (${target.text}, ${from.text})`;
    return {
      text: `substr (${target.text}, ${start.text}, ${length.text}) = ${source};`,
      meaning: (state) => {
        const name = target.meaning(state);
        const old = state.get(name) as string;
        const [first, end] = substringRange(old, start.meaning(state), length.meaning(state));
        const given = value?.meaning(state) ?? old.slice(substringRange(old, from.meaning(state), 0n)[0]);
        state.set(
          name,
          old.slice(0, first) + given.slice(0, end - first).padEnd(end - first, PADDING[kind]) + old.slice(end),
        );
      },
    };
  }

  private structureAssignment(): Statement {
    const structures = this.choose.among(LIKE_STRUCTURES);
    const [to, from] = [this.choose.among(structures), this.choose.among(structures)];
    return {
      text: `${to} = ${from};`,
      meaning: (state) => {
        for (const [name, value] of [...state])
          if (name.startsWith(`${from}.`)) state.set(name.replace(from, to), value);
      },
    };
  }

  private arrayAssignment(): Statement {
    const array = this.choose.among(VARIABLES.filter(({ isArray }) => isArray));
    const value = array.kind === 'fixed' ? this.expressions.number(1) : this.expressions.string(array.kind, 1);
    return {
      text: `${array.name} = ${value.text};`,
      meaning: (state) => {
        const each = stored(array, value.meaning(state));
        for (const name of elementsOf(array)) state.set(name, each);
      },
    };
  }

  private arraySum(): Statement {
    const arrays = VARIABLES.filter(({ isArray, kind }) => isArray && kind === 'fixed');
    const [to, left, right] = [0, 1, 2].map(() => this.choose.among(arrays));
    const factor = this.expressions.small(-2, 3, 1);
    return {
      text: `${to.name} = ${left.name} + abs (${right.name}) * (${factor.text});`,
      meaning: (state) => {
        const times = factor.meaning(state);
        const [a, b] = [left, right].map((array) => elementsOf(array).map((name) => state.get(name) as bigint));
        elementsOf(to).forEach((name, index) => {
          state.set(name, stored(to, a[index] + fits((b[index] < 0n ? -b[index] : b[index]) * times, 70)));
        });
      },
    };
  }

  /** A procedure is compiled one way if it has one call, another if it has several, and a third with a frame. */
  private procedure(nesting: number): Statement {
    const name = `part${this.procedures++}`;
    const [first, second] = [this.any(nesting - 1), this.any(0)];
    const isDone = this.expressions.condition(0);
    const calls = this.choose.between(1, 2);
    const options = this.choose.among(['', '', ' options (non_quick)']);
    const body = [first.text, `if ${isDone.text} then return;`, second.text].join('\n');
    return {
      text: `do;${` call ${name};`.repeat(calls)}\n${name}: proc${options};\n${body}\nend;\nend;`,
      meaning: (state) => {
        for (let call = 0; call < calls; call++) {
          first.meaning(state);
          if (!isDone.meaning(state)) second.meaning(state);
        }
      },
    };
  }

  private choice(nesting: number): Statement {
    const test = this.expressions.condition(2);
    const [yes, no] = [this.any(nesting - 1), this.any(nesting - 1)];
    const hasElse = this.choose.between(0, 1) === 1;
    return {
      text: `if ${test.text} then do;\n${yes.text}\nend;${hasElse ? `\nelse ${no.text}` : ''}`,
      meaning: (state) => {
        if (test.meaning(state)) yes.meaning(state);
        else if (hasElse) no.meaning(state);
      },
    };
  }

  private loop(nesting: number): Statement {
    const { choose, expressions } = this;
    const counter = `counter${nesting}`;
    const [first, last, step] = [expressions.small(0, 2, 1), expressions.small(0, 3, 1), expressions.small(-1, 2, 1)];
    expressions.counters.push(counter);
    const guard = choose.between(0, 2) === 0 ? expressions.condition(1) : undefined;
    const body = [this.any(nesting - 1), this.any(0)];
    expressions.counters.pop();
    const range = `${first.text} to ${last.text} by ${step.text}`;
    const heading = `do ${counter} = ${range}${guard ? ` while (${guard.text})` : ''};`;
    return {
      text: [heading, ...body.map(({ text }) => text), 'end;'].join('\n'),
      meaning: (state) => {
        const [start, limit, by] = [first, last, step].map((part) => part.meaning(state));
        require(by !== 0n);
        for (let value = start; by > 0n ? value <= limit : value >= limit; value += by) {
          state.set(counter, value);
          if (guard && !guard.meaning(state)) break;
          for (const statement of body) statement.meaning(state);
        }
      },
    };
  }
}

function report(state: State): string[] {
  return VARIABLES.map((member) =>
    elementsOf(member)
      .map((name) => `${state.get(name)}|`)
      .join(''),
  );
}

function reportStatement(member: Member): string {
  const control = { fixed: '^d|', char: '^a', bit: '^b|' }[member.kind];
  const elements = elementsOf(member).map((name) => (member.kind === 'char' ? `${name} || "|"` : name));
  return `call ioa_ ("${control.repeat(elements.length)}", ${elements.join(', ')});`;
}

export function randomProgram(seed: number, length: number): { source: string; output: string[] } {
  const choose = new Choices(seed);
  const statements = new Statements(choose);
  const lines: string[] = [];
  const output: string[] = [];
  let state: State = new Map();
  for (const member of VARIABLES) {
    const value =
      member.kind === 'fixed'
        ? BigInt(choose.between(0, 31))
        : choose.text(member.kind === 'bit' ? '01' : 'abc ', member.size);
    lines.push(
      `${member.name} = ${typeof value === 'bigint' ? value : `"${value}"`}${member.kind === 'bit' ? 'b' : ''};`,
    );
    for (const element of elementsOf(member)) state.set(element, value);
  }
  lines.push('far = remote;');
  for (const [name, value] of [...state]) if (name.startsWith('remote.')) state.set(`other ${name}`, value);
  for (let count = 0; count < length; ) {
    const statement = statements.any(2);
    const next = new Map(state);
    try {
      statement.meaning(next);
    } catch (error) {
      if (error instanceof Undefined) continue;
      throw error;
    }
    state = next;
    lines.push(statement.text);
    if (++count % STATEMENTS_BETWEEN_REPORTS > 0 && count < length) continue;
    lines.push('call report;');
    output.push(...report(state));
  }
  const source = `sample: proc;
dcl ioa_ entry options (variable);
${DECLARATIONS}
where = addr (near);
elsewhere = addr (far);
call work (given, shifted.inner);
work: proc (loose, tight)${choose.among(['', ' options (non_quick)'])};
dcl 1 loose aligned like kept, 1 tight unaligned like packed, (counter1, counter2) fixed bin;
${lines.join('\n')}
report: proc;
${VARIABLES.map(reportStatement).join('\n')}
end report;
end work;${FUNCTIONS}
end sample;
`;
  return { source, output };
}
