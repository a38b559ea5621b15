/** The part of the WebAssembly interface that the machine uses. TypeScript declares it only with the DOM. */
declare namespace WebAssembly {
  class Memory {
    constructor(limits: { initial: number; maximum: number });
    readonly buffer: ArrayBuffer;
  }
  class Module {
    constructor(bytes: Uint8Array);
  }
  class Instance {
    constructor(module: Module, imports: Record<string, Record<string, unknown>>);
    readonly exports: Record<string, unknown>;
  }
  class Table {
    constructor(limits: { element: 'anyfunc'; initial: number });
    set(index: number, value: unknown): void;
  }
}
