import type { Node } from './syntax.ts';

/** A function body, static block or program: where the transform can declare variables. */
export interface Host {
  readonly node: Node;
  /** Its place in the tree, outer nodes first. */
  readonly order: number;
  readonly variables: Set<string>;
  /** Code to run as it starts. */
  prologue: string;
}

export interface Binding {
  readonly name: string;
  readonly host: Host;
  readonly kind: 'variable' | 'constant' | 'import' | 'function';
  /** The declaration's value, for a rule that is given by name. */
  readonly value: Node | undefined;
  /** The module that it was imported or required from. */
  module?: string;
  /** Set once a rule is known to read it. */
  readByRule?: boolean;
  /** The variable that holds the object which stands for it. */
  cell?: string;
}

export class Scope {
  readonly parent: Scope | undefined;
  readonly host: Host;
  /** Whether `var` declares here. */
  readonly isTop: boolean;
  /** Set for parameters and class fields, where the host's variables are out of reach or shared between calls. */
  readonly isDetached: boolean;
  private bindings: Map<string, Binding> | undefined;

  constructor(parent: Scope | undefined, host: Host, kind: 'body' | 'block' | 'detached') {
    this.parent = parent;
    this.host = host;
    this.isTop = kind === 'body';
    this.isDetached = kind === 'detached';
  }

  block(): Scope {
    return new Scope(this, this.host, this.isDetached ? 'detached' : 'block');
  }

  get top(): Scope {
    return this.isTop ? this : this.parent!.top;
  }

  declare(name: string, kind: Binding['kind'], value?: Node, module?: string): void {
    (this.bindings ??= new Map()).set(name, { name, kind, value, module, host: this.host });
  }

  find(name: string): Binding | undefined {
    return this.bindings?.get(name) ?? this.parent?.find(name);
  }

  /** Whether a variable that is declared in `host`'s body can be seen from here. */
  sees(host: Host): boolean {
    return (this.isTop && this.host === host) || !!this.parent?.sees(host);
  }
}
