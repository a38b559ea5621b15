// The state of lowering, the pass that checks the syntax tree and turns it into the intermediate form.

import type { LinkTarget, Word } from '../../object/module.js';
import { type Diagnostics, fail } from '../diagnostics.js';
import { FRAME, headerPointer, loadPointer, slotAddress } from '../ir/addresses.js';
import { type Address, Label, type Pointer, Slot, type Statement } from '../ir/nodes.js';
import type { Block, EntryPoint, LabelConstant, Variable } from '../scopes/model.js';
import type { EntryNode, Extent } from '../syntax/tree.js';
import type { Layout } from './layout.js';

const DEEPEST_DEPENDENCY = 50;

/** The slots that a block needs in its frame. */
export class BlockStorage {
  readonly slots: Slot[] = [];
  /** With their offsets from the first. A later statement's reuse the words of an earlier one's. */
  readonly temporaries = new Map<Slot, number>();
  temporaryTop = 0;
  temporaryWords = 0;
  /** Some statement of the block extends the frame. */
  extendsFrame = false;
  /** The code that starts the block, which is lowered after everything that may refer to its variables. */
  readonly opening: Statement[] = [];
}

/** A map of what belongs to some owner in some role, each made when it is first needed. */
class Registry<Owner, Item> {
  private readonly items = new Map<Owner, Map<string, Item>>();

  find(owner: Owner, role: string): Item | undefined {
    return this.items.get(owner)?.get(role);
  }

  get(owner: Owner, role: string, make: () => Item): Item {
    const found = this.find(owner, role);
    if (found) return found;
    const item = make();
    this.items.set(owner, (this.items.get(owner) ?? new Map<string, Item>()).set(role, item));
    return item;
  }
}

export class Lowering {
  /** Where statements are being added. */
  code: Statement[] = [];
  /** The block that is running. */
  block: Block;
  /** The block whose names are seen: an outer one while part of a declaration is evaluated. */
  scope: Block;
  /** The conditions that prefixes have enabled. */
  checks: ReadonlySet<string> = new Set();
  /** The statement has extended the frame, and must give that back. */
  hasExtendedFrame = false;
  /** The calls of the program's own that have been lowered so far. */
  callCount = 0;
  /** While a prologue is lowered, this makes sure that a variable is allocated and initialized before its use. */
  prepare?: (variable: Variable) => void;

  readonly slots = new Registry<object | string, Slot>();
  readonly labels = new Registry<object, Label>();
  /** The variables of level 1 that the program refers to. The others cost nothing. */
  readonly referenced = new Set<Variable>();
  readonly constantExtents = new Map<Extent, number | undefined>();
  /** The extents that are being tried for a constant value, each with whether the trial has led back to it. */
  readonly extentsOnTrial = new Map<Extent, boolean>();
  readonly constantLayouts = new Map<Variable, Layout | undefined>();
  /** What runs first at each label. It is filled in for those that another block may go to. */
  readonly landings = new Map<Label, Statement[]>();
  readonly labelArrays = new Map<LabelConstant, Map<number, Label>>();
  readonly foreignLabels = new Map<Label, Block>();
  private readonly storage = new Map<Block, BlockStorage>();
  private depth = 0;

  constructor(
    readonly program: Block,
    readonly diagnostics: Diagnostics,
  ) {
    this.block = program;
    this.scope = program;
  }

  emit(statement: Statement): void {
    this.code.push(statement);
  }

  /** Runs `action` with some of the state changed. */
  with<Result>(
    changes: Partial<Pick<Lowering, 'code' | 'block' | 'scope' | 'checks' | 'prepare'>>,
    action: () => Result,
  ): Result {
    const { code, block, scope, checks, prepare } = this;
    Object.assign(this, changes);
    try {
      return action();
    } finally {
      [this.code, this.block, this.scope, this.checks, this.prepare] = [code, block, scope, checks, prepare];
    }
  }

  /** Lowers something only to learn about it. */
  trial<Result>(action: () => Result): Result {
    const { hasExtendedFrame } = this;
    try {
      return this.with({ code: [], prepare: undefined }, action);
    } finally {
      this.hasExtendedFrame = hasExtendedFrame;
    }
  }

  /** Evaluates part of a variable's declaration. */
  inDeclarationOf<Result>({ name, at, scope }: Variable, action: () => Result): Result {
    if (this.depth >= DEEPEST_DEPENDENCY) fail(`the declaration of ${name} depends on itself`, at);
    this.depth++;
    try {
      return this.with({ scope }, action);
    } finally {
      this.depth--;
    }
  }

  storageOf(block: Block): BlockStorage {
    const storage = this.storage.get(block) ?? new BlockStorage();
    this.storage.set(block, storage);
    return storage;
  }

  /** The frame that holds the storage of the running block or of one around it. */
  frameOf(block: Block): Pointer {
    let frame = FRAME;
    for (let { owner } = this.block; owner !== block.owner && owner.parent; owner = owner.parent.owner) {
      frame = headerPointer('display', frame);
    }
    return frame;
  }

  /** Words of a block's frame that serve `owner` in some role. */
  frameSlot(block: Block, owner: object, role: string, words: number): Address {
    const slot = this.slots.get(owner, role, () => {
      const made = new Slot('frame', words);
      this.storageOf(block).slots.push(made);
      return made;
    });
    return slotAddress(slot, this.frameOf(block));
  }

  /** Words that last until the statement ends. */
  temporary(words: number): Address {
    const storage = this.storageOf(this.block);
    const slot = Object.assign(new Slot('frame', words), { isDisposable: true });
    const offset = storage.temporaryTop + (words > 1 ? storage.temporaryTop % 2 : 0);
    storage.temporaries.set(slot, offset);
    storage.temporaryTop = offset + words;
    storage.temporaryWords = Math.max(storage.temporaryWords, storage.temporaryTop);
    return { ...slotAddress(slot, FRAME), isTemporary: true };
  }

  constant(data: Word[]): Address {
    return slotAddress(
      this.slots.get('constant', data.join(), () => Object.assign(new Slot('text', data.length), { data })),
    );
  }

  /** Only the external procedure's frame holds the linkage pointer. */
  inLinkage(slot: Slot): Address {
    return slotAddress(slot, headerPointer('linkage', this.frameOf(this.program.children[0])));
  }

  link(link: LinkTarget): Pointer {
    const name = link.kind === 'variable' ? link.name : `${link.segment}$${link.entry}`;
    return loadPointer(
      this.inLinkage(this.slots.get(link.kind, name, () => Object.assign(new Slot('linkage', 2), { link }))),
    );
  }

  /** All the calls of a quick procedure are generated before it is. */
  entryLabel(entry: EntryPoint): Label {
    return this.labels.get(entry, '', () => new Label(!entry.block.isQuick));
  }

  /** Where the statements after an entry statement begin. */
  bodyLabel(entry: EntryNode): Label {
    return this.labels.get(entry, 'body', () => new Label());
  }

  /** A label that can be reached from anywhere. */
  openLabel(owner: object, role = ''): Label {
    return this.labels.get(owner, role, () => new Label(true));
  }
}
