import { isAbsolute, relative } from 'node:path';
import { explain, printable, type SourceLocation, type Violation } from '../../../core/src/index.ts';
import { withLocations } from '../../../feed/src/index.ts';

const MAX_PRINTED = 200;
/** One rule of a database may have thousands of rows. */
const MAX_OF_RULE = 3;

/** Prints each different failure once, with paths from `root`. */
export class FailurePrinter {
  private readonly root: string;
  private readonly write: (text: string) => void;
  private readonly printed = new Map<string, number>();

  constructor(root: string, write: (text: string) => void) {
    this.root = root;
    this.write = write;
  }

  print(violation: Violation): void {
    const { kind, rule, message, location, source } = violation;
    const key = [source, rule, kind === 'data' ? '' : message, location?.file, location?.line].join('\n');
    const count = this.printed.get(key) ?? 0;
    if (this.printed.size > MAX_PRINTED || count >= (kind === 'data' ? MAX_OF_RULE : 1)) return;
    if (this.printed.set(key, count + 1).size > MAX_PRINTED)
      return this.write('[holdfast] Further failures are in the panel only.');
    const near = (place: SourceLocation): SourceLocation =>
      isAbsolute(place.file) ? { ...place, file: relative(this.root, place.file) } : place;
    const lines = explain(withLocations(violation, near)).split('\n');
    this.write(`[holdfast] ${[...lines, ...(source ? [`  in ${source}`] : [])].map(printable).join('\n')}`);
  }
}
