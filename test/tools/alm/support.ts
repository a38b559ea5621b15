import { assembleAlm } from '../../../tools/alm/assemble.js';
import { formatDiagnostic } from '../../../tools/object/diagnostic.js';
import type { ObjectModule, Translation } from '../../../tools/object/module.js';
import { octal } from '../../../tools/object/words.js';

export function translation(text: string, includes: Record<string, string> = {}): Translation {
  const readInclude = (name: string) => (Object.hasOwn(includes, name) ? { name, text: includes[name] } : undefined);
  return assembleAlm({ source: { name: 'sample.alm', text }, readInclude, list: true });
}

export function assemble(text: string, includes?: Record<string, string>): ObjectModule {
  const { module, diagnostics } = translation(text, includes);
  if (!module) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  return module;
}

/** The text section in octal. */
export const wordsOf = (text: string): string =>
  assemble(text)
    .text.map((word) => octal(word, 12))
    .join(' ');

/** A program that uses most kinds of statement. */
export const SAMPLE = `" A sample.
        name    sample
        entry   go
        segdef  count
        segref  other,thing
        equ     size,3*(2+1)
        bool    mask,770+7
        tempd   arguments(3)
        temp    n
        macro   message
        segdef  &1
&1:     zero    &U,&l2
&U:     aci     "&2"
        &end
go:     push
        lda     =5; ldq =o777,dl
        sta     n               keep it
        aos     count
        eppbp   ap|2,*
        lda     other$table+3,*
        ldq     thing,x1
        call    ioa_$nnl(arguments)
        scm     (pr,rl,x1),(du),mask(0)
        desc9a  bp|0(5),x2
        vfd     o9/012
        arg     n
        dup     2
        als     size
        dupend
        return
null:   its     -1,1
        message full,(Full; truly, (very) full.)
        use     data
count:  dec     7
        join    /static/data
        end
`;
