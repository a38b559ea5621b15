/**
 * The one opcode table: all 547 instructions of the 6180 and the assist, for decoder, assembler and disassembler.
 *
 * Instructions are listed under their form, as `mnemonic opcode`. The opcode is bits 18-26 in octal, and `+` after
 * it turns on bit 27. A mnemonic ending in `#` is a family with a member for each of eight registers: one opcode
 * starts a run of eight, or else all eight are given.
 */

/** How an instruction uses its operand. `rmw` reads and then writes it; `none` needs at most the address. */
export type OperandUse = 'none' | 'read' | 'store' | 'rmw' | 'transfer';

/** Tags that raise `ill_mod`: single tags, or the whole of the classes `ri`, `ir` and `it`. */
export type Modifier = 'du' | 'dl' | 'ic' | 'ci' | 'sc' | 'scr' | 'ri' | 'ir' | 'it';

/** `later` instructions are known to the translators, and raise an illegal-procedure fault when executed. */
export type Tier = 'core' | 'system' | 'later';

interface Form {
  readonly operand: OperandUse;
  /** The size of the operand in memory. Its address is rounded down to a multiple of this. */
  readonly words: number;
  readonly illegalModifiers: readonly Modifier[];
  /** False where bits 30-35 are something else than a tag. */
  readonly hasTag: boolean;
  readonly privileged: boolean;
  /** The words that follow a multiword (EIS) instruction. */
  readonly descriptors: number;
  readonly tier: Tier;
}

export interface Opcode extends Form {
  readonly mnemonic: string;
  /** Bits 18-27 of the instruction. */
  readonly code: number;
  /** The mnemonic with `#` for its register number (`ldx#`), or the mnemonic itself. */
  readonly family: string;
  /** The X, PR or AR that the mnemonic names, or 0. */
  readonly register: number;
}

const ANY_TAG: readonly Modifier[] = [];
const NO_DIRECT: readonly Modifier[] = ['du', 'dl'];
const NO_CHARACTER: readonly Modifier[] = ['ci', 'sc', 'scr'];
const WORD_ADDRESS: readonly Modifier[] = [...NO_DIRECT, ...NO_CHARACTER];
const REGISTER_ONLY: readonly Modifier[] = [...NO_DIRECT, 'ic', 'ri', 'ir', 'it'];

function form(operand: OperandUse, words: number, illegalModifiers = WORD_ADDRESS): Form {
  return { operand, words, illegalModifiers, hasTag: true, privileged: false, descriptors: 0, tier: 'core' };
}
const untagged = (operand: OperandUse, words: number): Form => ({ ...form(operand, words, ANY_TAG), hasTag: false });
const multiword = (descriptors: number): Form => ({ ...untagged('none', 0), descriptors });
const system = (base: Form): Form => ({ ...base, tier: 'system' });
const privileged = (base: Form): Form => ({ ...system(base), privileged: true });
const later = (base: Form): Form => ({ ...base, tier: 'later' });

const TABLE: readonly (readonly [Form, string])[] = [
  [
    form('read', 1, ANY_TAG),
    `lda 235, ldq 236, lca 335, lcq 336, szn 234, ada 075, adq 076, adla 035, adlq 036, awca 071, awcq 072,
     sba 175, sbq 176, sbla 135, sblq 136, swca 171, swcq 172, div 506, dvf 507,
     ana 375, anq 376, ora 275, orq 276, era 675, erq 676,
     cmpa 115, cmpq 116, cana 315, canq 316, cnaa 215, cnaq 216, cmk 211, cmg 405, cwl 111`,
  ],
  [
    form('read', 1, NO_CHARACTER),
    `ldx# 220, lxl# 720, lcx# 320, ldi 634, adx# 060, adlx# 020, sbx# 160, sblx# 120, adl 033, mpy 402, mpf 401,
     anx# 360, orx# 260, erx# 660, cmpx# 100, canx# 300, cnax# 200`,
  ],
  [form('read', 1, ['dl', ...NO_CHARACTER]), 'adwp# 050 051 052 053 150 151 152 153'],
  [form('read', 1), 'xec 716, lprp# 760, lar# 760+, aar# 560+, nar# 660+'],
  [
    form('read', 2),
    `ldaq 237, lcaq 337, adaq 077, adlaq 037, sbaq 177, sblaq 137, anaq 377, oraq 277, eraq 677,
     cmpaq 117, canaq 317, cnaaq 217, xed 717`,
  ],
  [form('read', 8), 'lreg 073, lareg 463+'],
  [form('read', 16), 'lpri 173'],
  [form('store', 1, NO_DIRECT), 'sta 755, stq 756, stz 450'],
  [form('store', 1), 'stx# 740, sxl# 440, sti 754, stc1 554, stc2 750, sprp# 540, sar# 740+'],
  [untagged('store', 1), 'stca 751, stcq 752, stba 551, stbq 552'],
  [
    form('store', 2),
    `staq 757, stcd 357,
     spri# 250 251+ 252 253+ 650 651+ 652 653+, spbp# 250+ 251 252+ 253 650+ 651 652+ 653`,
  ],
  [form('store', 8), 'sreg 753, sareg 443+'],
  [form('store', 16), 'spri 254'],
  [
    form('rmw', 1),
    `ldac 034, ldqc 032, sznc 214, stac 354, stacq 654, aos 054, asa 055, asq 056, asx# 040, ssa 155, ssq 156, ssx# 140,
     ansa 355, ansq 356, ansx# 340, orsa 255, orsq 256, orsx# 240, ersa 655, ersq 656, ersx# 640, ara# 540+, arn# 640+`,
  ],
  [
    form('none', 0, ANY_TAG),
    'nop 011, puls1 012, puls2 013, neg 531, negl 533, mme 001, mme2 004, mme3 005, mme4 007, drl 002',
  ],
  [form('none', 0, NO_DIRECT), 'eaa 635, eaq 636, eax# 620'],
  [
    form('none', 0),
    `als 735, qls 736, lls 737, ars 731, qrs 732, lrs 733, arl 771, qrl 772, lrl 773, alr 775, qlr 776, llr 777,
     epp# 350 351+ 352 353+ 370 371+ 372 373+, epbp# 350+ 351 352+ 353 370+ 371 372+ 373,
     eawp# 310 311+ 312 313+ 330 331+ 332 333+, easp# 311 310+ 313 312+ 331 330+ 333 332+, epaq 213`,
  ],
  [
    form('none', 0, REGISTER_ONLY),
    'a9bd 500+, a6bd 501+, a4bd 502+, abd 503+, awd 507+, s9bd 520+, s6bd 521+, s4bd 522+, sbd 523+, swd 527+',
  ],
  [
    form('transfer', 0),
    `tra 710, tze 600, tnz 601, tnc 602, trc 603, tmi 604, tpl 605, tmoz 604+, tpnz 605+, ttn 606+, ttf 607,
     trtn 600+, trtf 601+, tov 617, teo 614, teu 615, tsx# 700, tsp# 270 271 272 273 670 671 672 673, call6 713`,
  ],
  [form('transfer', 1), 'ret 630'],
  [form('transfer', 2), 'rtcd 610'],
  [
    multiword(2),
    'mlr 100+, mrl 101+, cmpc 106+, csl 060+, csr 061+, sztl 064+, sztr 065+, cmpb 066+, btd 301+, dtb 305+',
  ],
  [multiword(3), 'scm 124+, scmr 125+, scd 120+, scdr 121+, mvt 160+, tct 164+, tctr 165+'],

  [system(form('none', 0)), 'rccl 633, assist 420+'],
  [system(form('store', 1)), 'stt 454, sra 754+'],
  [privileged(form('none', 0, ANY_TAG)), 'dis 616, rsw 231'],
  [privileged(form('none', 0)), 'absa 212, cams 532, camp 532+, rmcm 233, smcm 553, smic 451, rscr 413, sscr 057'],
  [privileged(form('read', 1)), 'cioc 015, lra 774+'],
  [privileged(form('read', 1, NO_CHARACTER)), 'ldt 637'],
  [privileged(untagged('read', 1)), 'lcpr 674'],
  [privileged(form('read', 2)), 'ldbr 232'],
  [privileged(form('read', 8)), 'rcu 613'],
  [privileged(form('read', 16)), 'lsdp 257, lptp 257+, lptr 173+'],
  [privileged(form('read', 32)), 'lsdr 232+'],
  [privileged(form('store', 2)), 'sdbr 154'],
  [privileged(untagged('store', 2)), 'scpr 452'],
  [privileged(form('store', 8)), 'scu 657'],
  [privileged(form('store', 16)), 'ssdp 557, sptp 557+, sptr 154+'],
  [privileged(form('store', 32)), 'ssdr 254+'],

  [
    later(form('read', 1, NO_CHARACTER)),
    `fld 431, fszn 430, fad 475, ufa 435, fsb 575, ufs 535, fmp 461, ufm 421, fdv 565, fdi 525, fcmp 515, fcmg 425,
     lde 411, ade 415, bcd 505, lbar 230`,
  ],
  [
    later(form('read', 2)),
    'dfld 433, dfad 477, dufa 437, dfsb 577, dufs 537, dfmp 463, dufm 423, dfdv 567, dfdi 527, dfcmp 517, dfcmg 427',
  ],
  [later(form('read', 8)), 'lpl 467+'],
  [later(form('store', 1)), 'fst 455, fstr 470, ste 456, sbar 550'],
  [later(form('store', 2)), 'dfst 457, dfstr 472'],
  [later(form('store', 8)), 'spl 447+'],
  [later(form('none', 0, ANY_TAG)), 'fneg 513, fno 573, frd 471, dfrd 473, gtb 774'],
  [later(untagged('none', 0)), 'rpt 520, rpd 560, rpl 500'],
  [later(form('transfer', 0)), 'tss 715'],
  [later(multiword(2)), 'ad2d 202+, sb2d 203+, mp2d 206+, dv2d 207+, mvn 300+, cmpn 303+'],
  [later(multiword(3)), 'ad3d 222+, sb3d 223+, mp3d 226+, dv3d 227+, mve 020+, mvne 024+'],
];

function expand(base: Form, entry: string): Opcode[] {
  const [family, ...texts] = entry.trim().split(' ');
  const codes = texts.map((text) => Number.parseInt(text, 8) * 2 + (text.endsWith('+') ? 1 : 0));
  const { operand, words, illegalModifiers, hasTag, privileged, descriptors, tier } = base;
  const members: Opcode[] = [];
  for (let register = 0; register < (family.endsWith('#') ? 8 : 1); register++) {
    const mnemonic = family.replace('#', `${register}`);
    const code = codes[register] ?? codes[0] + 2 * register;
    members.push({
      mnemonic,
      code,
      family,
      register,
      operand,
      words,
      illegalModifiers,
      hasTag,
      privileged,
      descriptors,
      tier,
    });
  }
  return members;
}

export const OPCODES: readonly Opcode[] = TABLE.flatMap(([base, entries]) =>
  entries.split(',').flatMap((entry) => expand(base, entry)),
);

const byCode = new Array<Opcode | undefined>(1024).fill(undefined);
for (const opcode of OPCODES) byCode[opcode.code] = opcode;
let byMnemonic: Map<string, Opcode> | undefined;

export function opcodeByMnemonic(mnemonic: string): Opcode | undefined {
  byMnemonic ??= new Map(OPCODES.map((opcode) => [opcode.mnemonic, opcode]));
  return byMnemonic.get(mnemonic);
}

/** The instruction whose bits 18-27 are `code`. */
export function opcodeByCode(code: number): Opcode | undefined {
  return byCode[code];
}
