// Random patterns and records. A tame pattern never meets an error; a wild one often does.

import fc from 'fast-check';
import { callOf, SIGNATURES } from './random-calls.js';

type Text = fc.Arbitrary<string>;

export const record: Text = fc.string({ unit: fc.constantFrom(...'aaabbA12 ,()'), maxLength: 9, size: 'max' });

/** Fills a template literal from arbitraries. */
function form(words: TemplateStringsArray, ...parts: Text[]): Text {
  return fc.tuple(...parts).map((values) => String.raw({ raw: words }, ...values));
}

function among(words: string): Text {
  return fc.constantFrom(...words.split(' '));
}

const literal = fc.constantFrom('"a"', '"b"', '"ab"', '"aa"', '"A"', '" "', '","', '"1"', '"ba, b12 aab"');
const textVariable = among('s t v w out');
const numberVariable = among('m n');
const stringAtom = among('abbrev abbrevci after afterci at atany atcasei casei not notcasei string to tocasei');
const small = among('0 1 1 2 3');
const COMPARISONS = '= ^= < > <= >= == ^== << >> <<= >>=';

function expressions(isWild: boolean): { text: Text; number: Text } {
  const depth = { maxDepth: 3, depthIdentifier: 'expression' };
  const wild = (...choices: Text[]) => (isWild ? choices : []);
  return fc.letrec<{ text: string; number: string; name: string }>((tie) => {
    const [text, number, name] = [tie('text'), tie('number'), tie('name')];
    return {
      name: fc.oneof(
        depth,
        among('("k"v) ("k"n) (""w) ("v""") ("s""")').filter((it) => it !== '(""w)' || isWild),
        form`("k" left(${text},2))`,
      ),
      text: fc.oneof(
        depth,
        fc.oneof(literal, textVariable, textVariable, among('"" input() input(2,3) outbuf(,2)')),
        number,
        form`(${text} ${text})`,
        form`(${textVariable}:=left(${text},${among('0 2 20')}))`,
        form`(${textVariable}:=${literal})`,
        form`(s:=right(s ${text},12))`,
        form`(${name}:=strip(left(${text},${among('3 18 40')})))`,
        form`value(${name})`,
        form`(${text}; ${text})`,
        form`${among('reverse translate strip space c2x')}(${text})`,
        form`${among('word subword substr delstr delword')}(${text},${among('1 2')})`,
        form`output(${text},${small})`,
        among('date() c2b("a") flush(1)'),
        ...wild(fc.constantFrom(...Object.keys(SIGNATURES)).chain((callee) => callOf(callee, textVariable))),
      ),
      number: fc.oneof(
        depth,
        fc.oneof(small, form`(${numberVariable}+0)`, among('cursor() cursor("r") 2147483647 "007" (-3)')),
        form`(${number} ${among('+ - * & | &&')} ${number})`,
        form`(${number} ${among('% // **')} ${isWild ? number : among('1 2 7')})`,
        form`(${text} ${among(COMPARISONS)} ${text})`,
        form`(${among('- + ^')}${number})`,
        form`(${numberVariable}:=${number})`,
        form`(("c" w):=value("c" w)+1)`,
        form`${among('length words')}(${text})`,
        form`${among('pos lastpos verify wordpos compare abbrev')}(${text},${text})`,
        ...wild(text),
      ),
    };
  });
}

export function pattern(isWild: boolean): Text {
  const { text, number } = expressions(isWild);
  const count = fc.oneof(small, small, isWild ? number : form`abs(${number}//3)`);
  const list = fc.oneof(literal, literal, isWild ? text : form`"a" ${text}`);
  const advancing = fc.oneof(among('arb "a" "b" span word'), form`${among('any notany span word')}(${list})`);
  const atom = fc.oneof(
    advancing,
    fc.oneof(literal, among('s t v w string(out)')),
    among('bal break nextword toword rem null first fence fence fail flush flush("side") flush(1) rpos(0)'),
    form`${stringAtom}(${fc.oneof(literal, text)})`,
    form`${among('break nextword toword')}(${list})`,
    form`${among('len pos rpos tab rtab')}(${count})`,
    form`${among('output output null once')}(${text})`,
    form`if(${number})`,
    form`(${advancing} ${isWild ? among('abort cancel(3) flush(2)') : fc.constant('abort')} or null)`,
  );
  const target = fc.oneof(fc.constant(''), fc.constant(''), among(':out :out :v :w :s :("k"n) :("t""")'));
  const { alternatives } = fc.letrec<{ alternatives: string; term: string }>((tie) => {
    const term = tie('term');
    const item = fc.oneof(
      { weight: 4, arbitrary: form`${term}${target}` },
      form`${term}${among('? =2 =0-2 =1-3')}${target}`,
      form`${fc.oneof(advancing, form`(${advancing} ${term})`, ...(isWild ? [term] : []))}${among('* +')}${target}`,
    );
    const sequence = fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => items.join(' '));
    return {
      term: fc.oneof({ maxDepth: 2 }, { weight: 3, arbitrary: atom }, form`(${tie('alternatives')})`),
      alternatives: fc.array(sequence, { minLength: 1, maxLength: 3 }).map((lists) => lists.join(' or ')),
    };
  });
  const ending = fc.constantFrom('output("+" v w)', 'rpos(0) output(".")', 'output(cursor()) flush fail', 'rem:out');
  return form`(${alternatives}) ${ending} or output("-" s t n)`;
}

/** Shows the variables that last. */
export const SHOW_VARIABLES =
  'eof(output(s "/" t "/" v "/" w "/" m "/" n "/" value("k") value("ka") value("k1") value("c")))';

/** Long enough to take the assist's vectors round their loops, with runs that end anywhere in one. */
export const longRecord: Text = fc
  .array(
    fc.tuple(fc.constantFrom(...'aabB07 ,(é', ' ', 'ab', 'ba, b12 aab'), fc.constantFrom(1, 1, 1, 2, 3, 7, 15, 33)),
    {
      maxLength: 8,
      size: 'max',
    },
  )
  .map((runs) => runs.map(([unit, count]) => unit.repeat(count)).join(''));

/** One atom or function, on parts of the record, and what came of it. It never meets an error. */
export function probe(): Text {
  const place = among('1 2 5 9 16 17 31 40');
  const text = fc.oneof(
    literal,
    fc.constantFrom('"é"', '"0123456789"', '"aaaaaaaaa"', '"aB"', `"${'a'.repeat(17)}"`, '""', 'head', 'tail', '77'),
    form`input(${place},${among('1 2 3 18 35')})`,
  );
  const subject = fc.oneof(among('input() head tail'), form`input(${place})`);
  const list = fc.oneof(literal, among('"é" "aé" "0123456789" "~b("'), form`"b" ${text}`);
  const numeral = form`${among('"" "-" "0"')} left(translate(space(tail,0),"129","ab,","5") 1,${among('1 3 4 5 8')},0)`;
  const digits = form`left(c2d(left(tail,3)) 123456789,${among('1 2 4 5 8 9')})`;
  const value = fc.oneof(
    form`${among('words space strip translate reverse c2x c2b')}(${subject})`,
    form`${among('word wordindex wordlength subword delword left right center substr justify')}(${subject},${place})`,
    form`${among('subword substr')}(${subject},${place},${among('0 2 20 70')})`,
    form`${among('pos lastpos wordpos')}(${text},${subject},${place})`,
    form`verify(${subject},${text},${among('"n" "m"')},${place})`,
    form`${among('abbrev compare')}(${subject},${text})`,
    form`translate(${subject},${text},${text})`,
    form`(${fc.oneof(subject, numeral)} ${among(COMPARISONS)} ${fc.oneof(text, subject, digits)})`,
    form`(${digits} ${among('+ - * % //')} ${among('1 -1 7 9999 100003')})`,
    form`((${subject} "."):=value(${subject} ".")+1)`,
    form`(("." ${text}):=value("." tail) head; ("." tail):="")`,
  );
  const sought = fc.oneof(
    form`${among('string casei at')}(${text})`,
    form`${among('any span')}(${list})`,
    form`rpos(${place})`,
  );
  const atom = fc.oneof(
    form`${stringAtom}(${text})`,
    form`${among('any notany break nextword span toword word')}(${list})`,
    form`arb${among('* +')}:gap ${sought}`,
    among('bal span word nextword'),
  );
  const skip = form`(len(${among('0 0 1 3 17')}):head or null) (rem:tail fail or null)`;
  const outcome = fc.oneof(
    form`output(left(${value},200))`,
    form`(${atom} output(cursor()) or output("-")) output(gap)`,
  );
  return form`${skip} ${outcome} output(".")`;
}
